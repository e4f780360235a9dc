import { deepEqual, equal, ok } from "node:assert/strict";
import { eventually } from "./programs";
import { lanHost, story } from "./world";

story("keys that were typed with no relay, in a tab that was closed, are delivered once", async (world) => {
	const [link, profile] = [world.share("a.txt", "end\n").replace("127.0.0.1", lanHost), await world.profile()];
	world.ana.edit("a.txt");
	const guest = await world.join(link, profile);
	await guest.type("one ");
	await world.relay.kill();
	await guest.type("two ");
	await guest.is("offline");
	await guest.type("and many more words ".repeat(12));
	await guest.page.close();
	await world.relay.start();
	const want = `one two ${"and many more words ".repeat(12)}end\n`;
	for (let visit = 0; visit < 2; visit++) await (await world.join(link, profile, null)).has(want);
	await eventually(() => equal(world.ana.read("a.txt").toString(), want));
});

story("under a path, the page reloads with no relay, and two tabs work together", async (world) => {
	const [link, profile] = [world.share("a.txt", "\n").replace("/#", "/under/a-path/#"), await world.profile()];
	const [first, second] = [await world.join(link, profile), await world.join(link, profile, null)];
	await eventually(async () => ok(await first.page.evaluate(async () => Boolean(await caches.match("./")))));
	await world.relay.kill();
	await first.type("one");
	await second.has("one\n");
	await second.press("Control+End");
	await second.type("two");
	await first.has("one\ntwo");
	await second.page.close();
	await first.page.reload();
	await first.is("offline");
	await first.has("one\ntwo");
	await world.relay.start();
	await first.is("synced");
	world.ana.run("sync", "a.txt");
	equal(world.ana.read("a.txt").toString(), "one\ntwo");
});

story("forgetting a document clears it from every tab and from the store", async (world) => {
	const [link, profile] = [world.share("a.txt", "secret\n"), await world.profile()];
	const [first, second] = [await world.join(link, profile), await world.join(link, profile, null)];
	await first.choose("Menu", "Forget this document");
	await first.click("Forget");
	for (const guest of [first, second]) {
		await guest.sees("has forgotten the document");
		equal(new URL(guest.page.url()).hash, "");
	}
	const { origins } = await profile.storageState({ indexedDB: true });
	deepEqual(JSON.stringify(origins).match(/"records":\[[^\]]|gus/g), null);
});

story("the page follows a share that moves, with what it had not sent", async (world) => {
	const [link, profile] = [world.share("a.txt", "end\n"), await world.profile()];
	const [staying, removed] = [await world.join(link, profile), await world.join(link, undefined, "rex")];
	await world.relay.kill();
	await staying.type("kept ");
	await staying.page.close();
	await world.relay.start();
	const moved = world.ana.run("share", "a.txt", "--remove", "rex");
	await removed.sees("This link has been ended");
	await removed.type("x");
	await removed.has("end\n");
	const back = await world.join(link, profile, null);
	equal(back.page.url(), moved);
	await back.page.reload();
	await back.is("synced");
	world.ana.run("sync", "a.txt");
	equal(world.ana.read("a.txt").toString(), "kept end\n");
	deepEqual(JSON.parse(world.ana.run("status", "--json")).people, ["ana", "gus"]);
});
