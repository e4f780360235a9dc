// A row is drawn as one line, whose cells are spans on a grid, with the newlines between them hidden. CodeMirror
// needs lines to stand one above another. It takes the words of one to flow, so in a row the browser finds what is at a point.
import { EditorSelection, EditorState, type Extension, type Range as Placed, type StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, type MouseSelectionStyle, WidgetType } from "@codemirror/view";
import type { Cell, Line, Look } from "../engine/messages";
import { element } from "../ui/dom";
import { painted } from "./answered";
import { alignmentOf } from "./paint";

type InCell = Line & { cell: Cell };

/** A newline that ends a cell, or a paragraph in one; or the last cell of a row, if that is empty. */
class Filler extends WidgetType {
	constructor(
		readonly name: string,
		readonly column = 0,
	) {
		super();
	}

	override eq(other: Filler): boolean {
		return this.name === other.name && this.column === other.column;
	}

	override get lineBreaks(): number {
		return this.name === "cell-break" ? 1 : 0;
	}

	override ignoreEvent(): boolean {
		return false;
	}

	toDOM(): HTMLElement {
		const filler = element("span", { class: this.name }, this.name === "cell-break" ? "\n" : "\u200b");
		if (this.column) filler.style.gridColumn = String(this.column);
		return filler;
	}
}

function group(lines: InCell[], together: (a: InCell, b: InCell) => boolean): [InCell, ...InCell[]][] {
	const groups: [InCell, ...InCell[]][] = [];
	for (const line of lines) {
		const last = groups.at(-1)?.at(-1);
		if (last && last.to + 1 === line.from && together(last, line)) groups.at(-1)?.push(line);
		else groups.push([line]);
	}
	return groups;
}

// Edits that were made at once can interleave two rows, or put columns out of order. Each stretch then gets a line of its own.
function rowsOf({ lines = [] }: Look): [InCell, ...InCell[]][] {
	const inCells = lines.filter((line): line is InCell => line.cell !== undefined);
	return group(inCells, ({ cell: a }, { cell: b }) => a.table === b.table && a.row === b.row && a.column <= b.column);
}

function paintCells(look: Look): Placed<Decoration>[] {
	return rowsOf(look).flatMap((row) =>
		group(row, (a, b) => a.cell.column === b.cell.column).flatMap((cell) => {
			const [first, last] = [cell[0], cell.at(-1) ?? cell[0]];
			const to = last === row.at(-1) ? last.to : last.to + 1;
			const attributes = { style: `grid-column: ${first.cell.column + 1}`, dir: "auto" };
			const mark = Decoration.mark({ class: `cell ${alignmentOf(first)}`, attributes, inclusive: true });
			return first.from < to ? [mark.range(first.from, to)] : [];
		}),
	);
}

// Each row is a grid of its own, so the widths cannot depend on what is in it. They are guessed from the numbers of letters.
function columnsOf(widths: NonNullable<Cell["widths"]>): string {
	const least = widths.map(({ least }) => 1.9 + 0.55 * Math.max(2, Math.min(least, 12)));
	const columns = widths.map(({ most }, i) => `minmax(${least[i]}em, ${Math.max(10, Math.min(most, 40))}fr)`);
	return `grid-template-columns: ${columns.join(" ")}; min-width: ${least.reduce((sum, width) => sum + width, 0)}em`;
}

function paintRows(look: Look): Placed<Decoration>[] {
	return rowsOf(look).flatMap((row) => {
		const { widths = [], header } = row[0].cell;
		const line = Decoration.line({ class: header ? "row header" : "row", attributes: { style: columnsOf(widths) } });
		const fillers = row.flatMap(({ from, to, cell }, i) => {
			const next = row[i + 1];
			if (next) return [Decoration.replace({ widget: new Filler(next.cell.column === cell.column ? "cell-break" : "cell-end") }).range(to, to + 1)];
			const alone = row[i - 1]?.cell.column !== cell.column;
			return from < to
				? []
				: [Decoration.widget({ widget: alone ? new Filler("cell", cell.column + 1) : new Filler("cell-end"), side: 1 }).range(to)];
		});
		return [line.range(row[0].from), ...fillers];
	});
}

function rowAt(x: number, y: number): Element | null {
	return document.elementFromPoint(x, y)?.closest(".cm-line.row") ?? null;
}

function positionAt(view: EditorView, x: number, y: number): number {
	const cell = document.elementFromPoint(x, y)?.closest(".row > .cell");
	if (!cell) return view.posAtCoords({ x, y }, false);
	const range = typeof document.caretPositionFromPoint === "function" ? undefined : document.caretRangeFromPoint(x, y); // Safari
	const caret = range ? { offsetNode: range.startContainer, offset: range.startOffset } : document.caretPositionFromPoint(x, y);
	const [start, end] = [view.posAtDOM(cell), view.posAtDOM(cell, cell.childNodes.length)];
	const last = end === view.lineBlockAt(start).to && !cell.nextElementSibling?.matches(".cell, .cm-widgetBuffer") ? end : end - 1;
	const pos = caret && cell.contains(caret.offsetNode) ? view.posAtDOM(caret.offsetNode, caret.offset) : last;
	return Math.max(start, Math.min(pos, last));
}

// It also takes a third click anywhere, which must leave out the paragraph's newline.
function mouseInRow(view: EditorView, down: MouseEvent): MouseSelectionStyle | null {
	if (down.button !== 0 || (down.detail < 3 && !rowAt(down.clientX, down.clientY))) return null;
	let anchor = down.shiftKey ? view.state.selection.main.anchor : positionAt(view, down.clientX, down.clientY);
	return {
		update(update) {
			anchor = update.changes.mapPos(anchor);
		},
		get(event) {
			const head = positionAt(view, event.clientX, event.clientY);
			const unit = down.detail === 2 ? view.state.wordAt(head) : down.detail > 2 ? view.state.doc.lineAt(head) : null;
			if (unit) return EditorSelection.single(unit.from, unit.to);
			return EditorSelection.single(anchor, head);
		},
	};
}

// Goes straight up or down, in or into a table.
function vertically(down: boolean, extend: boolean): (view: EditorView) => boolean {
	return (view) => {
		const { anchor, head } = view.state.selection.main;
		const here = view.coordsAtPos(head, 1);
		if (!here) return false;
		const [x, middle, height] = [here.left + 1, (here.top + here.bottom) / 2, here.bottom - here.top];
		if (!rowAt(x, middle) && !rowAt(x, middle + (down ? 2 : -2) * height)) return false;
		for (let step = 1; step < 40; step++) {
			const pos = positionAt(view, x, middle + ((down ? step : -step) * height) / 2);
			const there = view.coordsAtPos(pos, 1);
			if (!there || (down ? there.top < middle : there.bottom > middle)) continue;
			view.dispatch({ selection: { anchor: extend ? anchor : pos, head: pos }, scrollIntoView: true, userEvent: "select" });
			return true;
		}
		return false;
	};
}

// Home and End stay in the cell's paragraph.
function toEdge(end: boolean, extend: boolean): (view: EditorView) => boolean {
	return (view) => {
		const { anchor, head } = view.state.selection.main;
		const [line, block] = [view.state.doc.lineAt(head), view.lineBlockAt(head)];
		if (line.length === block.length) return false;
		const pos = end ? line.to : line.from;
		view.dispatch({ selection: { anchor: extend ? anchor : pos, head: pos }, userEvent: "select" });
		return true;
	};
}

function startsCell(rows: DecorationSet, pos: number): boolean {
	let found = false;
	rows.between(pos - 1, pos, (from, to) => {
		found ||= from < to && to === pos;
	});
	return found;
}

// At a cell's start the cursor belongs with what follows it. An empty last cell has nothing to hold one, so there the styles draw it.
function cursorInCells(rows: StateField<DecorationSet>): Extension {
	const forward = EditorState.transactionFilter.of((transaction) => {
		const { empty, head, assoc } = transaction.newSelection.main;
		if (transaction.docChanged || !empty || assoc >= 0 || !startsCell(transaction.startState.field(rows), head)) return transaction;
		return [transaction, { selection: EditorSelection.create([EditorSelection.cursor(head, 1)]) }];
	});
	const drawn = EditorView.decorations.of(({ state }) => {
		const { empty, head } = state.selection.main;
		let row = -1;
		state.field(rows).between(head, head, (_from, _to, { spec }) => {
			if (empty && spec.widget instanceof Filler && spec.widget.column > 0) row = head;
		});
		while (row > 0 && startsCell(state.field(rows), row)) row = state.doc.lineAt(row - 1).from;
		return row < 0 ? Decoration.none : Decoration.set(Decoration.line({ class: "at-end" }).range(row));
	});
	return [forward, drawn];
}

export function tables(): Extension {
	const [rows, cells] = [painted(paintRows), painted(paintCells)];
	return [
		rows,
		cells,
		EditorView.decorations.from(rows),
		EditorView.outerDecorations.from(cells),
		cursorInCells(rows),
		EditorView.mouseSelectionStyle.of(mouseInRow),
		keymap.of([
			{ key: "ArrowUp", run: vertically(false, false), shift: vertically(false, true) },
			{ key: "ArrowDown", run: vertically(true, false), shift: vertically(true, true) },
			{ key: "Home", run: toEdge(false, false), shift: toEdge(false, true) },
			{ key: "End", run: toEdge(true, false), shift: toEdge(true, true) },
		]),
	];
}
