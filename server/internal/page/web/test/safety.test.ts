import { deepEqual, equal, match, ok } from "node:assert/strict";
import { randomBytes } from "node:crypto";
import axe from "axe-core";
import type { Guest } from "./guest";
import { story } from "./world";

async function accessible(guest: Guest): Promise<void> {
	await guest.page.evaluate(axe.source);
	const { violations }: axe.AxeResults = await guest.page.evaluate("axe.run()");
	const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
	deepEqual(
		serious.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}: ${failureSummary}`)),
		[],
	);
}

story("no request carries the secret or the text, and none goes to another host", async (world) => {
	const [link, profile] = [world.shareProse("Swordfish ![far](http://far.test/a.png)\n"), await world.profile()];
	const [sent, hosts] = [[] as string[], new Set<string>()];
	profile.on("request", async (request) => {
		if (!/^(blob|data):/.test(request.url())) hosts.add(new URL(request.url()).host);
		sent.push(request.url(), request.postData() ?? "", JSON.stringify(await request.allHeaders().catch(() => "")));
	});
	profile.on("page", (page) =>
		page.on("websocket", (socket) => {
			hosts.add(new URL(socket.url()).host);
			sent.push(socket.url());
			socket.on("framesent", ({ payload }) => sent.push(`frame ${payload.toString("latin1")}`));
		}),
	);
	const guest = await world.join(link, profile, "Marlowe");
	await guest.paste({ "text/html": "<p>Barracuda<img src='http://far.test/b.png'></p>" });
	await guest.sees("Barracuda");
	await guest.press("Control+Alt+m");
	await guest.type("Halibut\n");
	await guest.download("Export to Word");
	await guest.is("synced");
	deepEqual([...hosts], [new URL(link).host]);
	ok(sent.filter((words) => words.startsWith("frame")).length > 4);
	for (const secret of [new URL(link).hash.slice(3, 20), "Swordfish", "Barracuda", "Halibut", "Marlowe"]) ok(!sent.join().includes(secret), secret);
	const policy = (await fetch(world.relay.url)).headers.get("content-security-policy") ?? "";
	match(policy, /^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/);
	ok(!policy.includes("unsafe-inline"));
});

story("text, names, comments and file names are never markup, and a script's address is never live", async (world) => {
	const markup = "<img src=x onerror=alert(1)>";
	world.ana.write("p/<b>.txt", `${markup}\n`);
	world.ana.write("source.md", "words\n");
	world.ana.run("convert", "source.md", "p/z.quire");
	const link = world.share("p");
	world.ana.run("review", "p/<b>.txt", "--on", markup, "--suggest", `${markup}!`, "--comment", markup);
	const [guest, other] = [await world.join(link), await world.join(link, undefined, markup)];
	await guest.page.locator(".caret").getByText(markup).waitFor();
	await guest.page.locator(".card").getByText(markup).first().waitFor();
	await guest.page.getByRole("heading", { name: "<b>.txt" }).waitFor();
	equal(await guest.page.locator("img:not(.cm-widgetBuffer), h1 b, .tree b").count(), 0);
	await other.click("z.quire");
	await other.press("Control+a", "Control+k");
	await other.type("javascript:alert(1)\n");
	await other.page.getByText("words").click();
	await other.page.locator(".link-tip").waitFor();
	equal(await other.page.locator("a[href]").count(), 0);
});

story("axe-core finds nothing serious, in light and dark, on a laptop and a phone", async (world) => {
	world.ana.write(
		"source.md",
		"# Top\n\n## Next\n\nA [link](https://example.org) and words.[^a]\n\n| a | b |\n| - | - |\n| c | |\n\n- [x] done\n\n> quoted\n\n[^a]: Note.\n",
	);
	world.ana.write("p/b.go", 'package p // c\n\nfunc f() string { return "s" + g(1) }\n');
	world.ana.run("convert", "source.md", "p/a.quire");
	const link = world.share("p");
	world.ana.run("review", "p/a.quire", "--on", "Top", "--comment", "Why?");
	world.ana.run("review", "p/a.quire", "--on", "words", "--suggest", "more");
	for (const [colorScheme, width] of [
		["light", 1500],
		["dark", 1500],
		["light", 390],
	] as const) {
		const guest = await world.open(link, await world.profile({ colorScheme, viewport: { width, height: 800 } }), null);
		await guest.page.getByLabel("Your name").waitFor();
		await accessible(guest);
		await guest.press("Enter");
		await guest.sees("Why?");
		await accessible(guest);
		equal(await guest.page.evaluate(() => document.documentElement.scrollWidth), width);
		await guest.click("Threads");
		await accessible(guest);
		await guest.press("Escape");
		if (width < 500) await guest.click("Files");
		await guest.click("b.go");
		await guest.page.locator(".keyword").first().waitFor();
		await guest.click("Menu");
		await accessible(guest);
		await guest.page.context().close();
	}
});

story("a link that cannot be opened gets a plain sentence and the next step", async (world) => {
	const [link, profile] = [world.share("a.txt", "one\n"), await world.profile()];
	await world.join(world.share("b.txt", "two\n"), profile);
	const says = async (address: string, words: string) => {
		const guest = await world.open(address, profile, null);
		await guest.sees(words);
		await guest.page.close();
	};
	await says(link.slice(0, -4), "cut off or mistyped. Copy the whole of it");
	await says(link.replace(/#.*/, ""), "you need its whole link");
	await says(`${world.relay.url}/#e2aaaaaabsdlkky`, "made by a newer Quire");
	await says(
		world.share("large.txt", randomBytes(13 << 20).toString("base64")),
		"too large for a page, which takes up to 16 MiB. Open the link in Quire",
	);
	world.ana.run("share", "a.txt", "--stop");
	await says(link, "has been ended. Ask whoever sent it");
});

story("a relay that goes down before the first reading, and a browser with no storage", async (world) => {
	const [link, profile] = [world.share("a.txt", "one\n"), await world.profile()];
	await profile.addInitScript(() => {
		for (const name of ["indexedDB", "localStorage"]) Object.defineProperty(window, name, { value: undefined });
	});
	const guest = await world.open(link, profile, null);
	await guest.until(() => "quireEngine" in window);
	await world.relay.kill();
	await guest.page.getByLabel("Your name").press("Enter");
	await guest.sees("The relay cannot be reached");
	await world.relay.start();
	await guest.sees("This browser will not keep your work");
	await guest.type("still ");
	await guest.is("synced");
	world.ana.run("sync", "a.txt");
	equal(world.ana.read("a.txt").toString(), "still one\n");
});
