// Measures the page on loopback: what a visit loads, how soon it takes a key, and what a key costs.
import type { BrowserContext } from "playwright-core";
import type { Guest } from "./guest";
import { inWorld, lanHost, type World } from "./world";

const runs = 5;
const keys = "the quick brown fox jumps over the lazy dog and then types on for a while, word by word. ".repeat(3);

function quantile(values: number[], share: number): number {
	return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? Number.NaN;
}

function source(bytes: number): string {
	const functions = Array.from({ length: bytes / 60 }, (_, i) => `func f${i}(n int) string {\n\treturn fmt.Sprint("é", n+${i * 7}) // ${i}\n}\n\n`);
	return `package p\n\n${functions.join("")}`.slice(0, bytes);
}

function markdown(bytes: number): string {
	const words = "Some words of **bold** and *leaning* prose, with `code` and a [link](https://example.org), go on for a line or two. ";
	return Array.from({ length: bytes / 280 }, (_, i) => (i % 10 ? `${i} ${words.repeat(4)}` : `## Part ${i}\n\n- one\n- two`)).join("\n\n");
}

async function named(world: World): Promise<BrowserContext> {
	const profile = await world.profile();
	await profile.addInitScript(() => location.hash && localStorage.setItem("quire name", "gus"));
	return profile;
}

// The time is the page's own, from the start of its navigation to the frame after its first key.
async function visit(world: World, link: string, profile: BrowserContext): Promise<{ milliseconds: number; bytes: number }> {
	const guest = await world.open(link, profile, null);
	await guest.page.locator(".cm-content[aria-label=Document]:focus").waitFor();
	await guest.type("x");
	const milliseconds = await guest.page.evaluate(() => new Promise<number>((done) => requestAnimationFrame(() => done(performance.now()))));
	await guest.is("synced");
	const bytes = await guest.page.evaluate(async () => {
		await navigator.serviceWorker?.ready;
		const loads = performance.getEntries().filter((entry) => entry instanceof PerformanceResourceTiming);
		return loads.reduce((sum, load) => sum + load.transferSize, 0);
	});
	await guest.page.close();
	return { milliseconds, bytes };
}

async function visits(world: World, title: string, link: string): Promise<void> {
	const [first, second] = [[], []] as [Awaited<ReturnType<typeof visit>>[], Awaited<ReturnType<typeof visit>>[]];
	for (let run = 0; run < runs; run++) {
		const profile = await named(world);
		first.push(await visit(world, link, profile));
		second.push(await visit(world, link, profile));
		await profile.close();
	}
	for (const [name, all] of Object.entries({ first, second })) {
		const median = (key: "milliseconds" | "bytes") =>
			Math.round(
				quantile(
					all.map((one) => one[key]),
					0.5,
				),
			);
		console.log(`${title}, ${name} visit: ${median("bytes")} bytes, first key after ${median("milliseconds")} ms`);
	}
}

// A key's cost is all that the page's thread does from one key to the next, its painting and the relay's answer too.
async function typing(guest: Guest, title: string): Promise<void> {
	const tools = await guest.page.context().newCDPSession(guest.page);
	await tools.send("Performance.enable", { timeDomain: "threadTicks" });
	const busy = async () => ((await tools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration")?.value ?? 0) * 1000;
	await guest.page.evaluate(() => {
		addEventListener("keydown", (event) => performance.mark("key", { startTime: event.timeStamp }), true);
		addEventListener("input", () => queueMicrotask(() => performance.measure("shown", "key")));
	});
	await guest.page.mouse.wheel(0, 200_000);
	await guest.until(() => scrollY > 100_000);
	await guest.page.mouse.click(600, 400);
	const before = await busy();
	await guest.page.keyboard.type(keys, { delay: 100 });
	const each = ((await busy()) - before) / keys.length;
	const shown = await guest.page.evaluate(() => performance.getEntriesByName("shown").map(({ duration }) => duration));
	const [median, worst] = [0.5, 0.99].map((share) => quantile(shown, share).toFixed(1));
	console.log(
		`${title}: a key is in the text after ${median} ms, 99% within ${worst}; with its paint and its sending it costs ${each.toFixed(1)} ms`,
	);
	await guest.page.context().close();
}

await inWorld(async (world) => {
	const link = world.share("small.txt", markdown(70_000).slice(0, 100_000));
	await visits(world, "100 KB, with Brotli", link);
	await visits(world, "100 KB, on plain http with gzip", link.replace("127.0.0.1", lanHost));
	await typing(await world.join(world.share("large.go", source(1_000_000))), "1 MB of Go");
	await typing(await world.join(world.shareProse(markdown(1_000_000))), "1 MB of formatted prose");
});
