import address from "go/engine.wasm";
import type { Bytes, Request, Update } from "./messages";
import { start } from "./program";

/** What the engine is given to join a link. It calls these from within itself, so none may call it back at once. */
export interface Host {
	link: string;
	name: string;
	device: Bytes;
	records: Bytes[];
	add(record: Bytes, own: boolean): void;
	replace(records: Bytes[]): void;
	waiting(): void;
	joined(session: Session): void;
	news(): void;
	stopped(why: string): void;
}

export interface Session {
	do(request: string, data: Bytes | undefined): { update: string; data?: Bytes };
	receive(record: Bytes): void;
	leave(): void;
}

export interface Engine {
	identify(link: string): { key: string; problem?: undefined } | { problem: string };
	join(host: Host): void;
}

declare const quireEngine: Engine;

export async function loadEngine(ended: () => void): Promise<Engine> {
	await start(address, ended);
	return quireEngine;
}

export function call(session: Session, { data, ...request }: Request): Update {
	const answer = session.do(JSON.stringify(request), data);
	const update: Update = JSON.parse(answer.update);
	update.data = answer.data;
	return update;
}
