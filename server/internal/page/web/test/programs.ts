// The real programs: a relay, users on the command line, and editors in tmux.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";

const quire = resolve("node_modules/.cache/test/quire");

export const patience = Number(process.env.QUIRE_PATIENCE ?? 60) * 1000;

/** Waits until a check stops throwing, and returns what it then does. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
	for (const deadline = Date.now() + patience; ; await setTimeout(25)) {
		try {
			return await check();
		} catch (failure) {
			if (Date.now() > deadline) throw failure;
		}
	}
}

export class Relay {
	url = "http://127.0.0.1:0";
	private process: ChildProcess | undefined;

	constructor(private readonly folder: string) {}

	/** Starts it, on the port that it had before. */
	async start(...flags: string[]): Promise<void> {
		const relay = spawn(quire, ["serve", "--listen", new URL(this.url).host, "--data", this.folder, ...flags]);
		this.process = relay;
		let said = "";
		for (const stream of [relay.stdout, relay.stderr]) {
			stream.on("data", (words: Buffer) => {
				said += words;
			});
		}
		this.url = await eventually(() => new URL(/http:\/\/127[.\d]+:\d+/.exec(said)?.[0] ?? said).origin);
	}

	async kill(): Promise<void> {
		const relay = this.process;
		this.process = undefined;
		if (relay?.kill("SIGKILL")) await once(relay, "exit");
	}
}

export class User {
	private readonly env: NodeJS.ProcessEnv;
	private editing = false;

	constructor(
		readonly home: string,
		name: string,
	) {
		mkdirSync(home, { recursive: true });
		this.env = {
			PATH: process.env.PATH,
			HOME: home,
			USER: name,
			QUIRE_NAME: name,
			LANG: "C.UTF-8",
			SHELL: "/bin/sh",
			QUIRE_SERVERS: "off",
			QUIRE_SPELLING: "off",
		};
	}

	write(name: string, data: string | Uint8Array): void {
		mkdirSync(dirname(join(this.home, name)), { recursive: true });
		writeFileSync(join(this.home, name), data);
	}

	read(name: string): Buffer {
		return readFileSync(join(this.home, name));
	}

	run(...args: string[]): string {
		return this.execute(quire, args).trim();
	}

	/** Opens the editor, in a pty of tmux. */
	edit(...args: string[]): void {
		this.editing = true;
		this.tmux("-f", "/dev/null", "-u", "new-session", "-d", "-x", "120", "-y", "30", quire, ...args);
	}

	press(...keys: string[]): void {
		this.tmux("send-keys", ...keys);
	}

	type(words: string): void {
		this.tmux("send-keys", "-l", "--", words);
	}

	async sees(words: string): Promise<void> {
		await eventually(() => {
			const screen = this.tmux("capture-pane", "-p");
			if (!screen.includes(words)) throw new Error(`the editor does not show “${words}”:\n${screen}`);
		});
	}

	/** Ends the editor, and with it tmux. */
	leave(): void {
		if (this.editing) process.kill(Number(this.tmux("display", "-p", "#{pane_pid}")), "SIGKILL");
		this.editing = false;
	}

	private tmux(...args: string[]): string {
		return this.execute("tmux", ["-S", join(this.home, ".tmux"), ...args]);
	}

	private execute(program: string, args: string[]): string {
		return execFileSync(program, args, { cwd: this.home, env: this.env, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
	}
}
