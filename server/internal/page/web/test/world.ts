// All that one test has: a relay, an author, and browsers. Any fault in a page, or breach of its policy, fails the test.
import { deepEqual } from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { test } from "node:test";
import { type Browser, type BrowserContext, type BrowserContextOptions, chromium } from "playwright-core";
import { Guest } from "./guest";
import { patience, Relay, User } from "./programs";

/** Stands for a machine on a LAN: unlike loopback's own names, a browser does not take it for secure. */
export const lanHost = "relay.test";

function findChromium(): string {
	const paths = (process.env.PATH ?? "")
		.split(delimiter)
		.flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
	const found = paths.find((path) => existsSync(path));
	if (!found) throw new Error("the page's tests need Chromium on the PATH");
	return found;
}

export class World {
	readonly folder = mkdtempSync(join(tmpdir(), "quire-page-"));
	readonly relay = new Relay(join(this.folder, "relay"));
	readonly ana = new User(join(this.folder, "ana"), "ana");
	readonly faults: string[] = [];
	private browser: Browser | undefined;

	/** Has Ana share a file or a folder, and returns its link. */
	share(name: string, data?: string | Uint8Array): string {
		if (data !== undefined) this.ana.write(name, data);
		return this.ana.run("share", name, "--relay", this.relay.url, "--detach");
	}

	/** Is share for a formatted text, which is given as Markdown. */
	shareProse(markdown: string): string {
		this.ana.write("source.md", markdown);
		this.ana.run("convert", "source.md", "a.quire");
		return this.share("a.quire");
	}

	/** Returns what the relay has of that text, as Markdown. */
	markdown(): string {
		this.ana.run("sync", "a.quire");
		this.ana.run("convert", "a.quire", "now.md");
		return this.ana.read("now.md").toString();
	}

	/** Returns a browser with a profile of its own. */
	async profile(options: BrowserContextOptions = {}): Promise<BrowserContext> {
		const args = [`--host-resolver-rules=MAP ${lanHost} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`, "--no-proxy-server"];
		this.browser ??= await chromium.launch({ executablePath: findChromium(), args });
		const context = await this.browser.newContext({ viewport: { width: 1366, height: 800 }, ...options });
		context.setDefaultTimeout(patience);
		context.on("weberror", (fault) => this.faults.push(fault.error().stack ?? ""));
		context.on("console", (message) => /Content Security Policy|CodeMirror|panic/.test(message.text()) && this.faults.push(message.text()));
		return context;
	}

	/** Opens a link in a new tab, and gives a name if the profile is new. */
	async open(link: string, profile?: BrowserContext, name: string | null = "gus"): Promise<Guest> {
		const guest = new Guest(await (profile ?? (await this.profile())).newPage());
		await guest.page.goto(link);
		if (name !== null) {
			await guest.page.getByLabel("Your name").fill(name);
			await guest.press("Enter");
		}
		return guest;
	}

	/** Is open, and waits until the document has caught up. */
	async join(link: string, profile?: BrowserContext, name?: string | null): Promise<Guest> {
		const guest = await this.open(link, profile, name);
		await guest.is("synced");
		return guest;
	}

	async end(): Promise<void> {
		await this.browser?.close();
		this.ana.leave();
		await this.relay.kill();
		rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
	}
}

export async function inWorld(story: (world: World) => Promise<void>): Promise<void> {
	const world = new World();
	try {
		await world.relay.start();
		await story(world);
	} finally {
		await world.end();
		deepEqual(world.faults, []);
	}
}

export function story(name: string, tell: (world: World) => Promise<void>): void {
	test(name, { timeout: 5 * patience }, () => inWorld(tell));
}
