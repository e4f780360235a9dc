import { button, element } from "../ui/dom";

/** A field for a comment. Enter posts it, and its words stay until that has worked. */
export class Form {
	readonly dom: HTMLFormElement;
	readonly field: HTMLTextAreaElement;

	constructor(label: string, post: (words: string) => boolean, cancel: () => void) {
		this.field = element("textarea", { "aria-label": label, placeholder: label, rows: "1", dir: "auto" });
		const leave = () => {
			this.field.value = "";
			cancel();
		};
		const actions = element("div", { class: "actions" }, button("Cancel", leave), element("button", { class: "primary" }, "Post"));
		this.dom = element("form", { class: "compose" }, this.field, actions);
		this.dom.addEventListener("submit", (event) => {
			event.preventDefault();
			if (this.field.value.trim() && post(this.field.value.trim())) leave();
		});
		this.field.addEventListener("keydown", (event) => {
			if (event.isComposing || !(event.key === "Escape" || (event.key === "Enter" && !event.shiftKey))) return;
			event.preventDefault();
			if (event.key === "Escape") leave();
			else this.dom.requestSubmit();
		});
	}
}
