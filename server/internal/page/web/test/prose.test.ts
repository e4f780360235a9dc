import { deepEqual, equal, match, ok } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import type { Guest } from "./guest";
import { eventually } from "./programs";
import { story, type World } from "./world";

function reads(world: World, markdown: string): Promise<void> {
	const tidy = (text: string) => text.replace(/ {2,}/g, " ").replace(/-{3,}/g, "---").trim();
	return eventually(() => equal(tidy(world.markdown()), markdown));
}

async function clickCell(guest: Guest, row: number, column: number): Promise<void> {
	await guest.page.locator(".row").nth(row).locator(".cell").nth(column).click();
}

function redPixel(): Buffer {
	const chunk = (name: string, data: Buffer) => {
		const out = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
		out.writeUInt32BE(data.length);
		out.writeUInt32BE(crc32(out.subarray(4, -4)), out.length - 4);
		return out;
	};
	const [header, pixels] = [Buffer.from([0, 0, 0, 1, 0, 0, 0, 1, 8, 2, 0, 0, 0]), deflateSync(Buffer.from([0, 255, 0, 0]))];
	return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), chunk("IHDR", header), chunk("IDAT", pixels), chunk("IEND", Buffer.alloc(0))]);
}

async function insertDot(guest: Guest): Promise<void> {
	const [chooser] = await Promise.all([guest.page.waitForEvent("filechooser"), guest.choose("Insert", "Picture")]);
	await chooser.setFiles({ name: "dot.png", mimeType: "image/png", buffer: redPixel() });
	await guest.page.getByLabel("Describe it").fill("A dot");
	await guest.press("Enter");
}

story("keys, typed marks and the toolbar format a document", async (world) => {
	const guest = await world.join(world.shareProse(""));
	await guest.type("# Plan\nSome **strong** and ");
	await guest.press("Control+i");
	await guest.type("leaning");
	await guest.press("Control+i");
	await guest.type(" words.");
	await guest.press("Control+Alt+f");
	await guest.type("A note.\n\n1. one\ntwo");
	await guest.press("Tab", "Enter", "Shift+Tab");
	await guest.type("three\n\nlast");
	await guest.click("Task list");
	await guest.page.getByRole("img", { name: "To do" }).click();
	await guest.select("last");
	await guest.press("Control+k");
	await guest.type("example.org\n");
	await reads(
		world,
		"# Plan\n\nSome **strong** and *leaning* words.[^1]\n\n1. one\n 1. two\n2. three\n\n- [x] [last](https://example.org)\n\n[^1]: A note.",
	);
	equal(await guest.page.locator(".item", { hasText: "three" }).getAttribute("data-marker"), "2.");
	await guest.select("strong");
	equal(await guest.page.getByRole("button", { name: "Bold" }).getAttribute("aria-pressed"), "true");
});

story("a table takes keys, clicks and an input method, in empty cells too", async (world) => {
	const guest = await world.join(world.shareProse("Before\n"));
	await guest.press("Control+End");
	await guest.choose("Insert", "Table");
	await guest.type("a");
	await guest.press("Tab", "Tab");
	await guest.type("c");
	await clickCell(guest, 1, 1);
	await guest.type("e");
	await guest.press("ArrowUp");
	await guest.type("b");
	await clickCell(guest, 1, 2);
	const method = await guest.page.context().newCDPSession(guest.page);
	await method.send("Input.imeSetComposition", { text: "に", selectionStart: 1, selectionEnd: 1 });
	await method.send("Input.insertText", { text: "日" });
	await clickCell(guest, 1, 0);
	await guest.type("dx");
	await guest.press("Backspace", "Delete", "ArrowDown");
	await guest.type("g");
	await guest.press("ArrowRight");
	await guest.type("h");
	await guest.press("Home", "Backspace");
	await clickCell(guest, 0, 0);
	await guest.type("!");
	await guest.choose("Table", "Add a column to the right");
	await guest.type("new");
	await reads(world, "Before\n\n| a! | new | b | c |\n| --- | --- | --- | --- |\n| d | | e | 日 |\n| g | | h | |");
	equal(await guest.page.locator(".row").count(), 3);
});

story("pasted HTML and pictures keep their formats, and go into exports", async (world) => {
	const guest = await world.join(world.shareProse(""));
	const html =
		"<h2>Top</h2><p>A <b>bold</b> <a href='https://example.org/'>link</a></p><ul><li>item</li></ul><table><tr><th>x</th></tr><tr><td>1</td></tr></table><p>end</p>";
	await guest.paste({ "text/html": html, "text/plain": "Top" });
	await reads(world, "## Top\n\nA **bold** [link](https://example.org/)\n\n- item\n\n| x |\n| --- |\n| 1 |\n\nend");
	await insertDot(guest);
	await eventually(async () => equal(await guest.page.getByAltText("A dot").evaluate((picture: HTMLImageElement) => picture.naturalWidth), 1));
	await eventually(() =>
		equal(world.markdown().trim().split("\nend")[1], `![A dot][picture-1]\n\n[picture-1]: data:image/png;base64,${redPixel().toString("base64")}`),
	);
	world.ana.write("guest.docx", await guest.download("Export to Word"));
	world.ana.run("convert", "guest.docx", "guest.md");
	match(world.ana.read("guest.md").toString(), /^## Top\n\nA \*\*bold.*!\[A dot\].*data:/s);
	equal((await guest.download("Export to Markdown")).toString(), world.markdown());
});

story("printing has the whole of a long document", async (world) => {
	const guest = await world.join(world.shareProse(Array.from({ length: 400 }, (_, i) => `## Part ${i}\n\nWords.`).join("\n\n")));
	world.ana.write("printed.pdf", await guest.page.pdf());
	const words = execFileSync("pdftotext", [join(world.ana.home, "printed.pdf"), "-"], { encoding: "utf8" });
	deepEqual(words.match(/\d+/g)?.map(Number), [...Array(400).keys()]);
	ok(!words.includes("Can edit"));
});

story("a third click takes one paragraph's words; Tab indents code; a pasted address makes a link", async (world) => {
	const guest = await world.join(world.shareProse("# Top\n\nSome words.\n\n```\nif x {\n```\n"));
	await guest.page.getByText("Top").click({ clickCount: 3 });
	await guest.type("New");
	await guest.select("words");
	await guest.paste({ "text/plain": "https://example.org" });
	await guest.press("Control+End", "Enter", "Tab");
	await guest.type("y");
	await reads(world, "# New\n\nSome [words](https://example.org).\n\n```\nif x {\n\ty\n```");
});

story("another's edits above leave the page where it is", async (world) => {
	const guest = await world.join(world.shareProse(Array.from({ length: 200 }, (_, i) => `Part ${i}.`).join("\n\n")));
	world.ana.edit("a.quire");
	await guest.select("Part 120.");
	const height = async () => (await guest.page.getByText("Part 120.", { exact: true }).boundingBox())?.y ?? 0;
	await world.ana.sees("gus");
	const before = await height();
	world.ana.type("# new\r".repeat(30));
	await eventually(async () => equal((await guest.text()).split("new").length, 31));
	await eventually(async () => ok(Math.abs((await height()) - before) < 5));
});

story("a picture that is cut from one file and pasted in another takes its bytes along", async (world) => {
	world.ana.write("p/source.md", "Words.\n");
	for (const name of ["a", "b"]) world.ana.run("convert", "p/source.md", `p/${name}.quire`);
	const guest = await world.join(world.share("p"));
	await insertDot(guest);
	await guest.page.getByAltText("A dot").click();
	await guest.press("Control+x");
	await guest.click("b.quire");
	await guest.press("Control+v");
	match((await guest.download("Export to Markdown")).toString(), /data:image\/png/);
});
