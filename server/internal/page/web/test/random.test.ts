// QUIRE_SEEDS says how many runs there are. What each side does follows from the seed; how their keys interleave does not.
import { deepEqual, equal } from "node:assert/strict";
import type { Guest } from "./guest";
import { eventually } from "./programs";
import { story } from "./world";

const words = ["a", "word ", "é", "😀", "日本", " ", "**b** ", "- "];
const moves = ["Left", "Right", "Up", "Down"];
const pageKeys = [
	...moves.flatMap((move) => [`Arrow${move}`, `Shift+Arrow${move}`]),
	...["Home", "End", "Enter", "Shift+Enter", "Backspace", "Backspace", "Delete", "Control+Backspace"],
	...["b", "i", "u", "z", "y", "x", "c", "v", "Shift+7", "Shift+8", "Alt+1", "Alt+0", "Alt+f"].map((key) => `Control+${key}`),
];
const terminalKeys = [
	...moves.flatMap((move) => [move, `S-${move}`]),
	...["End", "Enter", "BSpace", "DC", "Tab", "C-z", "C-t b", "C-t i", "C-t -", "C-t 2"],
];

function picker(seed: number): <T>(from: T[]) => T {
	let state = seed * 7919 + 1;
	return (from) => {
		state = (state * 48271) % 2147483647;
		return from[state % from.length] as (typeof from)[number];
	};
}

// Each letter with the classes of all that it is in, which is how the page draws it.
function drawing(guest: Guest): Promise<string[]> {
	return guest.document.evaluate((content) =>
		[...content.querySelectorAll(".cm-line")].map((line) => {
			const [walker, letters] = [document.createTreeWalker(line, NodeFilter.SHOW_TEXT), [`${line.className} ${line.getAttribute("data-marker")}:`]];
			while (walker.nextNode()) {
				const classes: string[] = [];
				for (let span = walker.currentNode.parentElement; span && span !== line; span = span.parentElement)
					classes.push(...span.classList, span.localName);
				const lasting = [...new Set(classes)].filter((name) => !/^(span|chosen|current|by-.)$/.test(name)).sort();
				letters.push(...[...(walker.currentNode.nodeValue ?? "")].map((letter) => letter + lasting.join(".")));
			}
			return letters.join(" ");
		}),
	);
}

for (let seed = 1; seed <= Number(process.env.QUIRE_SEEDS ?? 2); seed++) {
	story(`random edits and formats on both sides keep the page equal to the replica, seed ${seed}`, async (world) => {
		const pick = picker(seed);
		const link = world.shareProse("# Top\n\nSome *first* words.[^a]\n\n| a | b |\n| - | - |\n| c | d |\n\nLast words.\n\n[^a]: Note.\n");
		const tall = { viewport: { width: 1366, height: 2400 } };
		world.ana.edit("a.quire");
		const guest = await world.join(link, await world.profile(tall));
		await world.ana.sees("gus");
		for (let step = 0; step < 150; step++) {
			if (step % 50 === 49 && seed % 2 === 0) await guest.page.getByLabel("Mode").selectOption(pick(["Editing", "Suggesting"]));
			await (pick([true, false, false]) ? guest.type(pick(words)) : guest.press(pick(pageKeys)));
			if (pick([true, false, false])) world.ana.type(pick(words));
			else world.ana.press(...pick(terminalKeys).split(" "));
		}
		// Where a suggested insertion stands among words typed at that very place depends on which came first to each.
		await guest.is("synced");
		if (world.ana.run("review", "a.quire", "--json").includes('"suggestion"')) world.ana.run("review", "a.quire", "--reject", "all");
		const newcomer = await world.join(link, await world.profile(tall));
		await eventually(async () => {
			equal(await guest.text(), await newcomer.text());
			deepEqual(await drawing(guest), await drawing(newcomer));
			equal((await guest.download()).toString().split("\n{@thread}")[0], world.ana.read("a.quire").toString().split("\n{@thread}")[0]);
		});
	});
}
