// Copying and pasting. The engine keeps what was copied, with its formats and its very bytes; the system's clipboard gets the words and a token.
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { type Converted, convert } from "../engine/converter";
import { ask } from "../ui/dialogs";
import type { Editor } from "./editor";

const tokenType = "application/x-quire";

export function clipboard(editor: Editor, say: (words: string) => void): Extension {
	const copy = (event: ClipboardEvent, view: EditorView) => {
		if (!event.clipboardData) return false;
		const { value, data } = editor.ask({ do: event.type === "cut" && !view.state.readOnly ? "cut" : "copy" });
		if (!value) return true;
		event.clipboardData.setData("text/plain", new TextDecoder().decode(data));
		event.clipboardData.setData(tokenType, value);
		return true;
	};
	const paste = (data: DataTransfer | null) => {
		if (!data) return false;
		const [key, value, html] = [data.getData(tokenType), data.getData("text/plain"), data.getData("text/html")];
		const picture = [...data.files].find((file) => file.type.startsWith("image/"));
		if (editor.opened?.rich && picture && !value) insertPicture(editor, picture, say);
		else if (editor.opened?.rich && html && !key) pasteHTML(editor, html, value, say);
		else editor.ask({ do: "paste", key, value });
		return true;
	};
	const drop = (event: DragEvent, view: EditorView) => {
		if (!editor.opened?.rich) return false;
		view.dispatch({ selection: { anchor: view.posAtCoords({ x: event.clientX, y: event.clientY }, false) } });
		return paste(event.dataTransfer);
	};
	// CodeMirror would move words as they are shown: without their formats and stray bytes, and with the suggestions in them.
	const dragstart = () => true;
	return EditorView.domEventHandlers({ copy, cut: copy, paste: (event) => paste(event.clipboardData), drop, dragstart });
}

// The first paste waits for the converter. It goes where the cursor is by then.
async function pasteHTML(editor: Editor, html: string, words: string, say: (words: string) => void): Promise<void> {
	if (insert(editor, await convert((converter) => converter.fromHTML(html)), "Pasted without its formats", say)) return;
	editor.ask({ do: "paste", value: words });
}

export async function insertPicture(editor: Editor, file: File, say: (words: string) => void): Promise<void> {
	const description = await ask("Insert a picture", "Describe it, for those who cannot see it");
	if (description === undefined) return;
	const bytes = new Uint8Array(await file.arrayBuffer());
	insert(editor, await convert((converter) => converter.fromPicture(bytes, description)), "Not inserted", say);
}

function insert(editor: Editor, converted: Converted, failure: string, say: (words: string) => void): boolean {
	if (converted.problem !== undefined) {
		say(`${failure}: ${converted.problem}.`);
		return false;
	}
	if (converted.loss) say(`${converted.loss}.`);
	editor.command({ do: "paste-file", data: converted.data });
	return true;
}
