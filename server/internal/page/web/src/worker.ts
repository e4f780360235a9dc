// Keeps the page's own files, so that it opens while its relay is down. Browsers allow that only on https and loopback.

interface FetchEvent extends Event {
	request: Request;
	respondWith(response: Promise<Response>): void;
}

interface MessageToWorker extends MessageEvent<string[]> {
	waitUntil(work: Promise<void>): void;
}

interface Worker {
	registration: { scope: string };
	clients: { claim(): Promise<void> };
	skipWaiting(): void;
	addEventListener(name: "install" | "activate", listener: () => void): void;
	addEventListener(name: "fetch", listener: (event: FetchEvent) => void): void;
	addEventListener(name: "message", listener: (event: MessageToWorker) => void): void;
}

const worker = self as object as Worker;
const root = worker.registration.scope;
const kept = () => caches.open(`quire ${root}`);

// The address that is kept has no fragment, and so no secret.
async function page(): Promise<Response> {
	const old = await (await kept()).match(root);
	const response = await fetch(root, { signal: old && AbortSignal.timeout(3000) }).catch(() => Response.error());
	return response.ok ? response : (old ?? response);
}

async function file(request: Request): Promise<Response> {
	return (await (await kept()).match(request, { ignoreVary: true })) ?? fetch(request);
}

// Keeps the files that a page has loaded, and drops those of an earlier release. They come from the browser's cache.
async function keep(addresses: string[]): Promise<void> {
	const cache = await kept();
	const old = (await cache.keys()).map((request) => request.url);
	const lacking = addresses.filter((address) => !old.includes(address));
	if (lacking.length === 0) return;
	await cache.addAll([root, ...lacking]);
	if (lacking.some((address) => address.includes("/page/main-"))) {
		await Promise.all(old.filter((address) => address !== root && !addresses.includes(address)).map((address) => cache.delete(address)));
	}
}

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", () => worker.clients.claim());
worker.addEventListener("message", (event) => event.waitUntil(keep(event.data)));
worker.addEventListener("fetch", (event) => {
	const address = event.request.url.replace(/[?#].*/, "");
	if (address === root) event.respondWith(page());
	else if (address.startsWith(`${root}page/`)) event.respondWith(file(event.request));
});

export {};
