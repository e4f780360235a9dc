// Turns the engine's description of a formatted text into decorations.
import type { Range as Placed } from "@codemirror/state";
import { Decoration } from "@codemirror/view";
import type { Formats, Line, Look } from "../engine/messages";
import type { Editor } from "./editor";
import { Box, Marker, ObjectWidget } from "./widgets";

export function paintProse(editor: Editor, { lines = [], runs = [], objects = [] }: Look): Placed<Decoration>[] {
	return [
		...lines.flatMap((line) => paintLine(editor, line)),
		...runs.map((run) => Decoration.mark(formatsOf(run)).range(run.from, run.to)),
		...objects.map((item) => Decoration.replace({ widget: new ObjectWidget(editor, item) }).range(item.at, item.at + 1)),
	];
}

function markerOf(line: Line): string | undefined {
	if (line.task || line.continues || !line.list) return undefined;
	return line.number ? `${line.number}.` : ["•", "◦", "▪"][(line.indent ?? 0) % 3];
}

function paintLine(editor: Editor, line: Line): Placed<Decoration>[] {
	const marker = markerOf(line);
	const widget = line.task ? new Box(editor, line.task === "done") : line.cell && marker && new Marker(marker);
	const before = widget ? [Decoration.widget({ widget, side: line.cell ? 1 : -1 }).range(line.from)] : [];
	if (line.cell) return before;
	const style = /^(title|heading[1-6]|code)$/.test(line.style ?? "") && `style-${line.style}`;
	const classes = [style, alignmentOf(line), line.list && "item", line.quoted && "quoted", line.continues && "continues", line.note && "note"];
	const attributes: Record<string, string> = { dir: "auto" };
	if (line.indent) attributes.style = `--indent: ${line.indent}`;
	if (marker ?? line.note) attributes["data-marker"] = marker ?? (line.further ? "" : (line.note ?? ""));
	return [Decoration.line({ class: classes.filter(Boolean).join(" "), attributes }).range(line.from), ...before];
}

export function alignmentOf(line: Line): string {
	return /^(left|centre|right|justify)$/.test(line.align ?? "") ? `align-${line.align}` : "";
}

// The engine gives colours only as #rrggbb.
function formatsOf({ on = [], colour, highlight, link }: Formats): { class: string; attributes?: Record<string, string> } {
	const classes = [...on, colour && "coloured", highlight && "highlighted", link && "link"].filter(Boolean).join(" ");
	const style = [colour && `--colour: ${colour}`, highlight && `--highlight: ${highlight}`].filter(Boolean).join("; ");
	return { class: classes, attributes: style ? { style } : undefined };
}
