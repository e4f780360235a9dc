import type { Editor } from "./editor";

type Unpublished = { viewState: { printing: boolean }; measure(): void };

/** CodeMirror draws the whole text for print by itself, but only after Chromium has counted the pages, which loses the last of them. */
export function printWhole(editor: Editor): void {
	const view = editor.view as object as Unpublished;
	addEventListener("beforeprint", () => {
		if (editor.opened) editor.ask({ do: "look", window: { from: 0, to: editor.view.state.doc.length } });
		view.viewState.printing = true;
		view.measure();
	});
	addEventListener("afterprint", () => {
		view.viewState.printing = false;
		editor.view.requestMeasure();
	});
}
