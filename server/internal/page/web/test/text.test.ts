import { deepEqual, equal, ok } from "node:assert/strict";
import { eventually } from "./programs";
import { lanHost, story } from "./world";

story("browser and terminal type in one line at once, and keep every byte", async (world) => {
	const [before, after] = [Buffer.from("😀 é \r\n".repeat(3)), Buffer.from([0xff, 0x20, 0xe2, 0x82, 0x0d, 0x0a, 0x65, 0x6e, 0x64])];
	const link = world.share("a.txt", Buffer.concat([before, Buffer.from("left | 👩‍🔬 right\r\n"), after]));
	world.ana.edit("a.txt:4");
	const guest = await world.join(link.replace("127.0.0.1", lanHost));
	equal(await guest.page.evaluate(() => isSecureContext), false);
	await world.ana.sees("gus");
	await guest.select("right");
	await guest.press("ArrowRight");
	for (let i = 0; i < 10; i++) {
		world.ana.type(`${i}🙂`);
		await guest.type(` ${i}🎉`);
	}
	await guest.press("Backspace", "Enter", "Control+End", "Home", "Backspace");
	const digits = [..."0123456789"];
	const line = `${digits.map((i) => `${i}🙂`).join("")}left | 👩‍🔬 right${digits.map((i) => ` ${i}`).join("🎉")}\r\n\r\n`;
	const want = Buffer.concat([before, Buffer.from(line), after.subarray(0, 4), after.subarray(6)]);
	await eventually(() => deepEqual(world.ana.read("a.txt"), want));
	deepEqual(await guest.download(), want);
	await guest.page.locator(".caret", { hasText: "ana" }).waitFor();
});

story("undo takes back my words and leaves another's; cut and paste keep stray bytes", async (world) => {
	const guest = await world.join(world.share("a.go", Buffer.from("package p // \xff\n", "latin1")));
	await guest.page.locator(".keyword", { hasText: "package" }).waitFor();
	world.ana.edit("a.go");
	await guest.press("Control+End");
	await guest.type("one two");
	await world.ana.sees("one two");
	world.ana.type("// hers ");
	await guest.has("// hers package p // \ufffd\none two");
	await guest.press("Control+z");
	await guest.has("// hers package p // \ufffd\none ");
	await guest.press("Control+Shift+Z", "Control+Home", "End", "Shift+ArrowLeft", "Control+x", "Control+End", "Control+v");
	await eventually(() => equal(world.ana.read("a.go").toString("latin1"), "// hers package p // \none two\xff"));
});

story("a composition survives a peer's edit", async (world) => {
	const guest = await world.join(world.shareProse("**start** end\n"));
	world.ana.edit("a.quire");
	await guest.press("Control+End");
	const method = await guest.page.context().newCDPSession(guest.page);
	const compose = (text: string) => method.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
	await compose("に");
	await compose("にほ");
	await world.ana.sees("endにほ");
	world.ana.type("her ");
	await world.ana.sees("her start");
	await world.ana.sees("synced");
	await compose("にほん");
	await world.ana.sees("endにほん");
	equal(await guest.text(), "start endにほん");
	await method.send("Input.insertText", { text: "日本" });
	await guest.has("her start end日本");
	await guest.type("!");
	await world.ana.sees("her start end日本!");
});

story("a file in another encoding is downloaded in it, and exported", async (world) => {
	const guest = await world.join(world.share("a.md", Buffer.from("\ufeff# Été\n", "utf16le")));
	await guest.press("Control+End");
	await guest.type("*now*");
	deepEqual(await guest.download(), Buffer.from("\ufeff# Été\n*now*", "utf16le"));
	const page = (await guest.download("Export to HTML")).toString();
	ok(page.includes("Été</h1>") && page.includes("<em>now</em>"), page);
});

story("Ctrl+/ comments a line, and uncomments it", async (world) => {
	const guest = await world.join(world.share("a.go", "package p\n\nvar x = 1\n"));
	await guest.page.locator(".keyword", { hasText: "package" }).waitFor();
	await guest.press("ArrowDown", "ArrowDown", "Control+/");
	await guest.has("package p\n\n// var x = 1\n");
	await guest.press("Control+/");
	await guest.has("package p\n\nvar x = 1\n");
});

story("lines that are moved, copied or cut keep their bytes, and take no suggestion along", async (world) => {
	const link = world.share("a.txt", Buffer.from("one\nteh \xff\nlast\n", "latin1"));
	world.ana.run("review", "a.txt", "--on", "teh", "--suggest", "the");
	const guest = await world.join(link);
	const holds = (text: string) => eventually(async () => equal((await guest.download()).toString("latin1"), text));
	await guest.page.locator("ins").first().waitFor();
	await guest.press("Alt+ArrowDown");
	await holds("teh \xff\none\nlast\n");
	await guest.press("Control+Home", "Shift+Alt+ArrowDown");
	await holds("teh \xff\nteh \xff\none\nlast\n");
	await guest.press("Control+x", "Control+End", "Control+v");
	await holds("teh \xff\none\nlast\nteh \xff\n");
});

story("pasting a picture over plain text leaves that", async (world) => {
	const guest = await world.join(world.share("a.txt", "one two\n"));
	await guest.select("two");
	await guest.paste({ "image/png": "" });
	equal(await guest.text(), "one two\n");
});

story("thousands of edits at once do not hold up the page", async (world) => {
	const lines = (word: string) => Array.from({ length: 80_000 }, (_, i) => (i % 2 ? `${word} ${i}\n` : `kept ${i}\n`)).join("");
	const guest = await world.join(world.share("a.txt", lines("teh")));
	await guest.press("Control+f");
	await guest.type("teh");
	await guest.page.getByLabel("Replace with").fill("the");
	await guest.click("Replace all");
	await guest.has(lines("the"));
});
