import "./styles/base.css";
import "./styles/chrome.css";
import "./styles/text.css";
import "./styles/review.css";
import "./styles/print.css";
import { type App, startApp } from "./app";
import { loadEngine } from "./engine/engine";
import { Store } from "./engine/store";
import { Tabs } from "./engine/tabs";
import { Visit } from "./engine/visit";
import { keepForOffline } from "./offline";
import { splash } from "./ui/dialogs";
import { knownName, remember } from "./ui/name";

let app: App | undefined;
let forgotten = false;

// What is on the page stays there, so that it can be copied or downloaded.
function stop(why: string): void {
	if (forgotten) return;
	if (app) app.notices.show("stopped", why);
	else splash(why);
}

function showForgotten(): void {
	[forgotten, app] = [true, undefined];
	history.replaceState(null, "", location.pathname);
	document.title = "Quire";
	splash("This browser has forgotten the document. You can close the tab.");
}

async function forget(visit: Visit): Promise<void> {
	forgotten = true;
	remember(null);
	await visit.forget();
	showForgotten();
}

async function main(): Promise<void> {
	addEventListener("hashchange", () => location.reload());
	history.replaceState(history.state, "", location.href.replace(/(#\w+)([.,;:!?)\]]|%3E|%22)+$/, "$1")); // from the sentence that it stood in
	if (location.hash === "") return splash("This is a relay for Quire. To open a document you need its whole link, with all that follows the #.");
	const naming = knownName(); // while the engine loads
	const engine = await loadEngine(() => stop("This page has stopped by a fault of its own. Reload it: what you typed has been kept."));
	const identity = engine.identify(location.href);
	if (identity.problem !== undefined) return stop(identity.problem);
	const tabs = new Tabs();
	const [store, name] = await Promise.all([Store.open(identity.key), naming]);
	Visit.join(engine, store, tabs, name, {
		waiting: () => app ?? splash("The relay cannot be reached, so this page is offline. It keeps trying; if that lasts, tell whoever sent the link."),
		joined(visit) {
			app = startApp(visit, name, () => forget(visit));
			keepForOffline();
		},
		news: () => app?.editor.merge(),
		stopped(why) {
			const unsent = app?.editor.ask({ do: "look" }).share.unsent;
			stop(unsent ? `${why} Some of what you wrote was never sent: download the file, from the menu, to keep it.` : why);
		},
		forgotten: showForgotten,
	});
}

main().catch(() => stop("The editor could not be loaded. Reload the page; if that fails too, try a newer browser, with WebAssembly on."));
