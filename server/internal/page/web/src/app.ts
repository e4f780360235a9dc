// Puts the parts of the page together, once there is something to show.
import { Header } from "./chrome/header";
import { People } from "./chrome/people";
import { Toolbar } from "./chrome/toolbar";
import { Tree } from "./chrome/tree";
import { Editor } from "./editor/editor";
import { printWhole } from "./editor/print";
import { setUp } from "./editor/setup";
import type { Visit } from "./engine/visit";
import { ThreadList } from "./review/list";
import { Margin } from "./review/margin";
import { newsMarks, tellNews } from "./review/news";
import { element, fill } from "./ui/dom";
import { Notices } from "./ui/notices";

export type App = { editor: Editor; notices: Notices };

export function startApp(visit: Visit, name: string, forget: () => void): App {
	const notices = new Notices();
	const say = (words: string) => notices.say(words);
	const editor: Editor = new Editor(visit, (opened, { share }) => [margin.extension(), newsMarks, setUp(editor, opened, share.role, say)]);
	const margin = new Margin(editor);
	const tree = new Tree(editor, notices);
	const header = new Header(editor, tree, notices, name, forget);
	const [people, threads, toolbar] = [new People(editor, notices), new ThreadList(editor, margin, notices), new Toolbar(editor, margin, say)];
	tellNews(editor, notices);
	printWhole(editor);
	editor.listen(({ problem, opened }) => {
		if (problem) say(problem);
		if (opened) document.body.classList.toggle("formatted", opened.rich);
	});

	const titles = element("div", { class: "titles" }, header.title, header.rights);
	const top = element("div", { class: "top" }, tree.opener, titles, people.dom, header.state, threads.opener, header.menu);
	const banner = element("header", {}, top, toolbar.dom, notices.bars);
	const desk = element("main", { class: "desk" }, element("div", { class: "paper" }, editor.view.dom), margin.dom, notices.toast);
	fill(document.body, banner, element("div", { class: "below" }, tree.dom, desk));
	new ResizeObserver(() => document.body.style.setProperty("--header", `${banner.offsetHeight}px`)).observe(banner);

	visit.store.onfailure = () =>
		notices.show("storage", "This browser will not keep your work. Leave the tab open until it says “synced”, or download the file.");
	if (!visit.store.keeps) visit.store.onfailure();
	if (editor.ask({ do: "merge" }).share.folder === "") editor.command({ do: "open" });
	return { editor, notices };
}
