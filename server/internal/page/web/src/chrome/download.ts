import type { Editor } from "../editor/editor";
import { convert } from "../engine/converter";
import type { Bytes } from "../engine/messages";
import { element } from "../ui/dom";

export function save(name: string, data: Bytes): void {
	const href = URL.createObjectURL(new Blob([data], { type: "application/octet-stream" }));
	element("a", { href, download: name }).click();
	setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Saves the open text, under a name whose ending gives the format. As itself, it mostly needs no converter, and so no relay. */
export async function download(editor: Editor, from: string, to: string, say: (words: string) => void): Promise<void> {
	const bytes = from === to && editor.visit.do({ do: "bytes" }).data;
	if (bytes) return save(to, bytes);
	const file = editor.visit.do({ do: "file" }).data ?? new Uint8Array();
	const converted = await convert((converter) => converter.export(from, to, file));
	if (converted.problem !== undefined) return say(`Not saved: ${converted.problem}.`);
	save(to, converted.data);
	if (converted.loss) say(`${converted.loss}.`);
}
