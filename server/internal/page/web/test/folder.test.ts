import { deepEqual, equal } from "node:assert/strict";
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { eventually } from "./programs";
import { story } from "./world";

story("a folder has its tree, says who is where, and follows a person", async (world) => {
	world.ana.write("p/README.md", "# Read me\n");
	world.ana.write("p/src/long.py", `${"pass\n".repeat(500)}bottom = 1\n`);
	world.ana.write("p/logo.bin", Buffer.from([0, 1, 2]));
	const guest = await world.join(world.share("p"));
	await guest.has("# Read me\n");
	await guest.type("Do ");
	const [download] = await Promise.all([guest.page.waitForEvent("download"), guest.click("logo.bin")]);
	deepEqual([...readFileSync(await download.path())], [0, 1, 2]);

	world.ana.edit("p/src/long.py");
	await guest.page.getByRole("button", { name: "src" }).getByRole("img", { name: "ana is here" }).waitFor();
	await guest.click("Follow ana");
	await guest.page.getByRole("heading", { name: "long.py" }).waitFor();
	world.ana.press("C-End");
	await eventually(async () =>
		equal(await guest.page.getByText("bottom").evaluate((word) => word.getBoundingClientRect().bottom < innerHeight), true),
	);
	await eventually(() => equal(world.ana.read("p/README.md").toString(), "Do # Read me\n"));

	renameSync(join(world.ana.home, "p/README.md"), join(world.ana.home, "p/NOTES.md"));
	await guest.click("NOTES.md");
	await guest.press("Control+z");
	await eventually(() => equal(world.ana.read("p/NOTES.md").toString(), "# Read me\n"));
});

story("unsent work in a file that is not opened again is still delivered", async (world) => {
	for (const name of ["a.txt", "b.txt"]) world.ana.write(`p/${name}`, `${name}\n`);
	const [link, profile] = [world.share("p"), await world.profile()];
	const first = await world.join(link, profile);
	await world.relay.kill();
	await first.click("b.txt");
	await first.type("unsent words ".repeat(20));
	await first.page.close();
	await world.relay.start();
	for (let visit = 0; visit < 2; visit++) await (await world.join(link, profile, null)).has("a.txt\n");
	world.ana.run("sync", "p");
	equal(world.ana.read("p/b.txt").toString(), `${"unsent words ".repeat(20)}b.txt\n`);
});

story("half a reply stays with its own file", async (world) => {
	for (const name of ["a.txt", "b.txt"]) world.ana.write(`p/${name}`, `${name}\n`);
	const guest = await world.join(world.share("p"));
	await guest.press("Control+Alt+m");
	await guest.type("Why?\n");
	await guest.page.getByLabel("Reply").fill("Be");
	await guest.click("b.txt");
	equal(await guest.page.locator(".margin .card").count(), 0);
	await guest.click("a.txt");
	equal(await guest.page.getByLabel("Reply").inputValue(), "Be");
});
