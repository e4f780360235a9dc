// What the build supplies: Go's own glue, and the addresses of its two programs.
declare module "go/runtime";
declare module "*.css";
declare module "*.wasm" {
	const address: string;
	export default address;
}

declare class Go {
	importObject: WebAssembly.Imports;
	run(instance: WebAssembly.Instance): Promise<void>;
}
