/** Has the service worker keep what the page has loaded, and whatever it loads later. */
export async function keepForOffline(): Promise<void> {
	try {
		await navigator.serviceWorker.register("page/worker.js", { scope: "./" });
		const { active, scope } = await navigator.serviceWorker.ready;
		new PerformanceObserver((loaded) => {
			const addresses = loaded.getEntries().map((entry) => entry.name);
			active?.postMessage([...new Set(addresses.filter((address) => address.startsWith(`${scope}page/`) && address.includes("-", scope.length)))]);
		}).observe({ type: "resource", buffered: true });
	} catch {
		// On plain http there is none. The page then needs its relay to open, and loses nothing.
	}
}
