// Text with no formats: source code, Markdown and notes.
import { defaultKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, indentOnInput, indentUnit, LanguageDescription, syntaxHighlighting } from "@codemirror/language";
import { languages } from "@codemirror/language-data";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Opened } from "../engine/messages";
import { bind, type Editor } from "./editor";

const colours = HighlightStyle.define([
	{ tag: [tags.keyword, tags.tagName], class: "keyword" },
	{ tag: [tags.string, tags.regexp, tags.monospace, tags.inserted], class: "string" },
	{ tag: [tags.number, tags.bool, tags.atom, tags.null, tags.deleted], class: "constant" },
	{ tag: [tags.comment, tags.meta, tags.quote], class: "aside" },
	{ tag: [tags.typeName, tags.className, tags.attributeName, tags.link, tags.url], class: "type" },
	{ tag: [tags.function(tags.variableName), tags.function(tags.propertyName), tags.definition(tags.propertyName)], class: "name" },
	{ tag: tags.heading, class: "bold keyword" },
	{ tag: tags.strong, class: "bold" },
	{ tag: tags.emphasis, class: "italic" },
]);

export function code(editor: Editor, opened: Opened): Extension {
	const language = new Compartment();
	const described = LanguageDescription.matchFilename(languages, opened.name);
	const isProse = !described || described.name === "Markdown";
	const colour = (support: Extension) => editor.opened?.id === opened.id && editor.view.dispatch({ effects: language.reconfigure(support) });
	described?.load().then(colour, () => {}); // with no relay, it stays plain
	return [
		language.of([]),
		EditorView.editorAttributes.of({ class: "source" }),
		EditorView.contentAttributes.of({ spellcheck: String(isProse) }),
		EditorState.allowMultipleSelections.of(true),
		EditorState.tabSize.of(4),
		indentUnit.of(opened.indent || "\t"),
		lineNumbers(),
		highlightActiveLineGutter(),
		drawSelection(),
		indentOnInput(),
		bracketMatching(),
		syntaxHighlighting(colours),
		// CodeMirror would write the lines again as they are shown, with the suggestions in them and without their stray bytes.
		keymap.of([
			bind(editor, "Alt-ArrowUp", { do: "lines-up" }),
			bind(editor, "Alt-ArrowDown", { do: "lines-down" }),
			bind(editor, "Shift-Alt-ArrowUp", { do: "duplicate" }),
			bind(editor, "Shift-Alt-ArrowDown", { do: "duplicate" }),
		]),
		keymap.of([...defaultKeymap, indentWithTab]),
	];
}
