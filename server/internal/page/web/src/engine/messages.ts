// What the page and its engine say to each other. Package guest has the same types, in messages.go, with their comments.

export type Action =
	| ("merge" | "open" | "read" | "select" | "look")
	| ("type" | "compose" | "erase" | "replace" | "enter" | "line-break" | "backspace" | "step-cell" | "end" | "undo" | "redo")
	| ("lines-up" | "lines-down" | "duplicate" | "to-note")
	| ("toggle" | "set" | "paragraphs" | "link" | "insert" | "table")
	| ("copy" | "cut" | "paste" | "paste-file" | "picture" | "file" | "bytes")
	| ("comment" | "reply" | "reword" | "withdraw" | "resolve" | "reopen" | "accept" | "settle" | "threads" | "news" | "seen");

export type Bytes = Uint8Array<ArrayBuffer>;
export type Range = { from: number; to: number };
export type Selection = { anchor: number; head: number };
export type Edit = Range & { insert: string };

export interface Request {
	do: Action;
	selections?: Selection[];
	window?: Range;
	suggesting?: boolean;
	changes?: Edit[];
	key?: string;
	value?: string;
	ids?: string[];
	data?: Bytes;
}

export interface Update {
	problem?: string;
	opened?: Opened;
	changes?: Edit[];
	selections?: Selection[];
	look?: Look;
	here?: Here;
	share: Share;
	files?: File[];
	threads?: Thread[];
	news?: Change[];
	value?: string;
	data?: Bytes;
}

export type Opened = { id: string; name: string; rich: boolean; indent: string; text: string };
export type Role = "edit" | "comment" | "view";

export interface Share {
	link: string;
	role: Role;
	folder: string;
	state: "connecting" | "synced" | "sending" | "offline" | "stopped";
	unsent: number;
	reason: string;
	people: Visitor[];
}

export type Author = { name: string; colour: number };
export type Visitor = Author & { id: string; file: string; selections?: Selection[] };
export type File = { id: string; path: string; binary: boolean };
export type Look = Range & { lines?: Line[]; runs?: (Range & Formats)[]; objects?: Item[]; threads?: Thread[]; review: number };

export interface Line extends Range {
	style?: string;
	align?: string;
	indent?: number;
	quoted?: boolean;
	continues?: boolean;
	list?: string;
	number?: string;
	task?: string;
	note?: string;
	further?: boolean;
	cell?: Cell;
}

export type Cell = { table: string; row: string; column: number; widths?: { least: number; most: number }[]; header?: boolean };
export type Formats = { on?: string[]; colour?: string; highlight?: string; link?: string };
export type Heading = { level: number; words: string };
export type Item = { at: number; kind: string; label: string; picture?: string; width?: number; headings?: Heading[] };
export type Here = Formats & { line: Line; styles: string[] };
export type Remark = { id: string; author: Author; time: number; text: string; mine?: boolean; unseen?: boolean };

export interface Thread extends Remark {
	kind: "comment" | "suggestion" | "collision";
	status: string;
	quote: string;
	trouble?: string;
	replacement?: string;
	formats?: string;
	cells?: number;
	words: Range;
	added: Range;
	replies?: Remark[];
	sides?: { author: string; text: string }[];
}

export type Change = Range & { author: Author; time: number; added: boolean; summary: string };
