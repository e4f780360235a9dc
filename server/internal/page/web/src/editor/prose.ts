// A formatted text. The engine says what each paragraph and run is, and does what the keys mean.
import { standardKeymap } from "@codemirror/commands";
import { type Extension, StateField } from "@codemirror/state";
import { EditorView, type KeyBinding, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import type { Here, Request } from "../engine/messages";
import { ask } from "../ui/dialogs";
import { button, element } from "../ui/dom";
import { answerIn, painted } from "./answered";
import { bind, type Editor } from "./editor";
import { paintProse } from "./paint";
import { tables } from "./tables";

/** What is in force at the selection. */
export const here = StateField.define<Here | undefined>({
	create: () => undefined,
	update: (old, transaction) => answerIn(transaction)?.here ?? old,
});

export async function editLink(editor: Editor): Promise<void> {
	const value = await ask("Link", "Address; an empty one removes the link", editor.view.state.field(here)?.link);
	if (value !== undefined) editor.command({ do: "link", value });
}

function keys(editor: Editor): KeyBinding[] {
	// Outside tables, lists and code, Tab goes on to the next control.
	const tab = (back: boolean) => () => {
		const line = editor.view.state.field(here)?.line;
		if (line?.cell) editor.ask({ do: "step-cell", value: back ? "back" : "" });
		else if (line?.list) editor.ask({ do: "paragraphs", key: back ? "outdent" : "indent" });
		else if (line?.style === "code" && !back) editor.view.dispatch(editor.view.state.replaceSelection("\t"), { userEvent: "input.type" });
		else return false;
		return true;
	};
	const requests: Record<string, Request> = {
		Enter: { do: "enter" },
		"Shift-Enter": { do: "line-break" },
		"Mod-End": { do: "end" },
		Backspace: { do: "backspace" },
		"Mod-b": { do: "toggle", key: "bold", value: "on" },
		"Mod-i": { do: "toggle", key: "italic", value: "on" },
		"Mod-u": { do: "toggle", key: "underline", value: "on" },
		"Mod-e": { do: "toggle", key: "code", value: "on" },
		"Mod-Shift-x": { do: "toggle", key: "strike", value: "on" },
		"Mod-\\": { do: "paragraphs", key: "clear" },
		"Mod-]": { do: "paragraphs", key: "indent" },
		"Mod-[": { do: "paragraphs", key: "outdent" },
		"Mod-Enter": { do: "paragraphs", key: "tick" },
		"Mod-Shift-7": { do: "paragraphs", key: "list", value: "number" },
		"Mod-Shift-8": { do: "paragraphs", key: "list", value: "bullet" },
		"Mod-Shift-9": { do: "paragraphs", key: "tasks" },
		"Mod-Alt-0": { do: "paragraphs", key: "style", value: "" },
		"Mod-Alt-f": { do: "insert", key: "note" },
	};
	for (const level of [1, 2, 3]) requests[`Mod-Alt-${level}`] = { do: "paragraphs", key: "style", value: `heading${level}` };
	const leave = (view: EditorView) => {
		view.setTabFocusMode(2000);
		return false;
	};
	return [
		...Object.entries(requests).map(([key, request]) => bind(editor, key, request)),
		{ key: "Tab", run: tab(false), shift: tab(true) },
		{ key: "Escape", run: leave },
		{ key: "Mod-k", run: () => Boolean(editLink(editor)) },
		...standardKeymap,
	];
}

// Only these kinds of address are ever live.
function linkTip(editor: Editor, address: string, pos: number): Tooltip {
	const live = /^(https?|mailto):/i.test(address);
	const link = () => element(live ? "a" : "span", live ? { href: address, target: "_blank", rel: "noopener noreferrer" } : {}, address);
	return {
		pos,
		create: () => ({ dom: element("div", { class: "link-tip" }, link(), !editor.view.state.readOnly && button("Edit", () => editLink(editor))) }),
	};
}

// The browser would join the paragraphs of a selection in its own way, and CodeMirror then guess what had been typed.
function typeOver(event: InputEvent, view: EditorView): boolean {
	if (event.inputType !== "insertText" || !event.cancelable || !event.data || view.state.selection.main.empty || view.state.readOnly) return false;
	view.dispatch(view.state.replaceSelection(event.data), { userEvent: "input.type", scrollIntoView: true });
	return true;
}

export function prose(editor: Editor): Extension {
	const decorations = painted((look) => paintProse(editor, look));
	return [
		here,
		decorations,
		EditorView.decorations.from(decorations),
		EditorView.editorAttributes.of({ class: "prose" }),
		EditorView.contentAttributes.of({ spellcheck: "true", autocorrect: "on", autocapitalize: "sentences" }),
		EditorView.perLineTextDirection.of(true),
		showTooltip.compute([here], (state) => {
			const [address, { empty, head }] = [state.field(here)?.link, state.selection.main];
			return address && empty ? linkTip(editor, address, head) : null;
		}),
		EditorView.domEventHandlers({ beforeinput: typeOver }),
		tables(),
		keymap.of(keys(editor)),
	];
}
