// What every text has.
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap } from "@codemirror/view";
import type { Opened, Role } from "../engine/messages";
import { clipboard } from "./clipboard";
import { code } from "./code";
import { cursors } from "./cursors";
import { bind, type Editor } from "./editor";
import { findPanel } from "./find";
import { prose } from "./prose";

export function setUp(editor: Editor, opened: Opened, role: Role, say: (words: string) => void): Extension {
	const undo = (event: InputEvent) => {
		const action = event.inputType === "historyUndo" ? "undo" : event.inputType === "historyRedo" ? "redo" : undefined;
		return action !== undefined && Boolean(editor.ask({ do: action }));
	};
	const save = () => {
		say("There is no need to save: every key is sent as you type.");
		return true;
	};
	return [
		EditorView.scrollMargins.of(() => ({ top: (document.querySelector("header")?.offsetHeight ?? 0) + 24, bottom: 64 })),
		EditorView.domEventHandlers({ beforeinput: undo }),
		EditorView.lineWrapping,
		EditorState.readOnly.of(role === "view"),
		highlightSpecialChars({ specialChars: invisible }),
		search({ createPanel: findPanel }),
		keymap.of([
			bind(editor, "Mod-z", { do: "undo" }),
			bind(editor, "Mod-y", { do: "redo" }),
			bind(editor, "Mod-Shift-z", { do: "redo" }),
			{ key: "Mod-s", run: save },
			...searchKeymap,
		]),
		clipboard(editor, say),
		cursors,
		opened.rich ? prose(editor) : code(editor, opened),
	];
}

// Controls, and the marks that would reorder a line. CodeMirror's own list also has the character of an object.
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it finds
const invisible = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u2028\u2029\u202d\u202e\u2066-\u2069\ufeff]/gu;
