// Builds the page into ../dist, where the relay embeds it. The scripts, styles and programs are named by their contents, so a browser can keep them for good.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { type BuildOptions, build } from "esbuild";
import { joinSegments } from "./segments";

const dist = resolve("../dist");
const scratch = resolve("node_modules/.cache/quire");

function compile(program: string, name: string): string {
	const path = join(scratch, name);
	const env = { ...process.env, GOOS: "js", GOARCH: "wasm" };
	execFileSync("go", ["build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", `${path}.go`, program], { env, stdio: "inherit" });
	writeFileSync(path, joinSegments(readFileSync(`${path}.go`)));
	return path;
}

// Only https and loopback offer Brotli, so everything needs gzip. What a first visit loads is worth having both ways.
function write(name: string, data: Uint8Array | string): void {
	writeFileSync(join(dist, `${name}.gz`), gzipSync(data, { level: 9 }));
	if (/^(engine|main)-/.test(name)) {
		const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
		writeFileSync(join(dist, `${name}.br`), brotliCompressSync(data, { params }));
	}
}

// The libraries' licences ask to go with their code.
function licences(inputs: string[]): string {
	const packages = new Set(inputs.map((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? ""));
	const texts = [...packages].sort().filter((folder) => folder && existsSync(join(folder, "LICENSE")));
	return texts.map((folder) => `== ${folder.replace("node_modules/", "")} ==\n\n${readFileSync(join(folder, "LICENSE"), "utf8")}`).join("\n");
}

mkdirSync(scratch, { recursive: true });
const common = { bundle: true, minify: true, write: false, target: "es2022", outdir: dist, logLevel: "warning" } satisfies BuildOptions;
const page = await build({
	...common,
	entryPoints: ["src/main.ts"],
	format: "esm",
	splitting: true,
	metafile: true,
	entryNames: "[name]-[hash]",
	chunkNames: "part-[hash]",
	loader: { ".wasm": "file", ".svg": "dataurl" },
	alias: {
		"go/runtime": join(execFileSync("go", ["env", "GOROOT"], { encoding: "utf8" }).trim(), "lib/wasm/wasm_exec.js"),
		"go/engine.wasm": compile("quire/ui/internal/guest/wasm", "engine.wasm"),
		"go/converter.wasm": compile("quire/ui/internal/guest/converter/wasm", "converter.wasm"),
	},
});
const worker = await build({ ...common, entryPoints: ["src/worker.ts"] });

for (const name of readdirSync(dist).filter((name) => name !== ".gitignore")) rmSync(join(dist, name));
const files = [...page.outputFiles, ...worker.outputFiles];
for (const file of files) write(basename(file.path), file.contents);
const named = (pattern: RegExp) => `page/${files.map((file) => basename(file.path)).find((name) => pattern.test(name))}`;
const names: Record<string, string> = { script: named(/^main-.*js$/), style: named(/^main-.*css$/), engine: named(/^engine-/) };
writeFileSync(
	join(dist, "index.html"),
	readFileSync("src/index.html", "utf8").replace(/\{(script|style|engine)\}/g, (_, key: string) => names[key] ?? ""),
);
write("licences.txt", licences(Object.keys(page.metafile.inputs)));
