import "go/runtime";

/** Starts one of Go's programs. It has set its global by the time that this resolves. */
export async function start(address: string, ended: () => void): Promise<void> {
	const go = new Go();
	const { instance } = await WebAssembly.instantiateStreaming(fetch(new URL(address, import.meta.url)), go.importObject);
	go.run(instance).then(ended, ended);
}
