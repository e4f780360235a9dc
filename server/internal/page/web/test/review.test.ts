import { deepEqual, equal, match } from "node:assert/strict";
import { test } from "node:test";
import { excerpt } from "../src/ui/words";
import { eventually } from "./programs";
import { story, type World } from "./world";

type Listed = { id: string; kind: string; quote: string; author: string; text: string; replacement: string; replies: { text: string }[] };

function threads(world: World, name: string): Listed[] {
	const lines = world.ana.run("review", name, "--json").split("\n");
	return lines.filter(Boolean).map((line) => JSON.parse(line));
}

story("a comment link comments and suggests, and cannot change the text", async (world) => {
	world.share("a.txt", "It costs teh sum.\n");
	world.ana.edit("a.txt");
	const guest = await world.join(world.ana.run("link", "a.txt", "--comment"));
	await guest.sees("Can comment");
	await guest.select("sum");
	await guest.press("Control+Alt+m");
	await guest.type("How much?\n");
	await guest.select("teh");
	await guest.type("thee");
	await guest.press("Backspace");
	await guest.has("It costs tehthe sum.\n");
	deepEqual([await guest.document.locator("del").innerText(), await guest.document.locator("ins").innerText()], ["teh", "the"]);
	equal(await guest.page.getByRole("button", { name: "Accept" }).count(), 0);
	const summary = () =>
		threads(world, "a.txt").map(({ kind, author, quote, text, replacement }) => [kind, author, quote, text || replacement].join(" "));
	await eventually(() => deepEqual(summary(), ["suggestion gus teh the", "comment gus sum How much?"]));
	equal(world.ana.read("a.txt").toString(), "It costs teh sum.\n");

	await world.ana.sees("tehthe");
	world.ana.press("C-p");
	world.ana.type("Next thread");
	world.ana.press("Enter");
	await world.ana.sees("Accept");
	world.ana.press("C-p");
	world.ana.type("Accept this suggestion");
	world.ana.press("Enter");
	await guest.has("It costs the sum.\n");
	await eventually(() => equal(world.ana.read("a.txt").toString(), "It costs the sum.\n"));
});

story("an editor replies, accepts and undoes by keyboard alone; a viewer only reads", async (world) => {
	const link = world.shareProse("One two three.\n");
	world.ana.run("review", "a.quire", "--on", "One", "--comment", "Why?");
	world.ana.run("review", "a.quire", "--on", "three", "--suggest", "four");
	const guest = await world.join(link);
	await guest.sees("Why?");
	await guest.press("Tab", "Tab");
	await guest.type("Because.\n");
	await eventually(() => equal(threads(world, "a.quire")[0]?.replies[0]?.text, "Because."));
	await guest.select("three");
	await guest.press("Tab", "Tab", "Enter");
	await guest.has("One two four.");
	await guest.press("Control+z");
	await guest.has("One two threefour.");

	const viewer = await world.join(world.ana.run("link", "a.quire", "--view", "--threads"));
	await viewer.sees("View only");
	await viewer.sees("Because.");
	await viewer.type("x");
	await viewer.press("Enter", "Control+b");
	await viewer.has("One two threefour.");
	equal(await viewer.page.locator(".margin").getByRole("button").count(), 0);
});

story("a return says what is new, and where offline work met another's", async (world) => {
	const [link, profile] = [world.share("a.txt", "It costs 48,500.\n\nThe end.\n"), await world.profile()];
	const first = await world.join(link, profile);
	await world.relay.kill();
	await first.is("offline");
	await first.select("48,500");
	await first.type("52,000");
	await first.page.close();
	await world.relay.start();
	world.ana.write("a.txt", "It costs less.\n\nThe very end.\n");
	world.ana.run("sync", "a.txt");

	const guest = await world.join(link, profile, null);
	await guest.sees("ana changed 2 places");
	await guest.sees("1 place was changed by two people");
	await guest.click("Next");
	await guest.click("Next");
	match(await guest.page.locator(".toast").innerText(), /^2 of 2: ana .* added this/);
	await guest.click("Show");
	await guest.click("Keep gus’s");
	await guest.has("It costs 52,000.\n\nThe very end.\n");
	await eventually(() => deepEqual(threads(world, "a.txt"), []));
});

story("a reply that is being written outlasts its thread's closing", async (world) => {
	const link = world.share("a.txt", "One two.\n");
	const id = world.ana.run("review", "a.txt", "--on", "One", "--comment", "Why?");
	const guest = await world.join(link);
	await guest.page.getByLabel("Reply").fill("Be");
	world.ana.run("review", "a.txt", "--resolve", id);
	await guest.page.locator(".commented").waitFor({ state: "detached" });
	await guest.type("cause.\n");
	await eventually(() => match(world.ana.run("review", "a.txt", "--all"), /Because\./));
});

story("Replace all, as suggestions, leaves one cursor", async (world) => {
	const guest = await world.join(world.share("a.txt", "Start. teh one, teh two.\n"));
	await guest.page.getByLabel("Mode").selectOption("Suggesting");
	await guest.press("Control+f");
	await guest.type("teh");
	await guest.page.getByLabel("Replace with").fill("the");
	await guest.click("Replace all");
	await guest.press("Escape");
	await guest.type("!");
	await guest.has("!Start. tehthe one, tehthe two.\n");
});

story("a click on a suggested footnote's mark goes to that footnote", async (world) => {
	const guest = await world.join(world.shareProse("Words.\n"));
	await guest.page.getByLabel("Mode").selectOption("Suggesting");
	await guest.press("Control+End", "Control+Alt+f");
	await guest.type("A note");
	const before = await guest.text();
	await guest.page.getByLabel("Mode").selectOption("Editing");
	await guest.page.locator(".note-mark").click();
	equal(await guest.text(), before);
	await guest.page.getByLabel("Mode").selectOption("Suggesting");
	await guest.type("!");
	await guest.has(before.replace("note", "note!"));
});

test("an excerpt ends between characters", () => equal(excerpt(`a${"😀".repeat(90)}`), `a${"😀".repeat(79)}…`));
