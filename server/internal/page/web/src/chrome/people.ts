// Who else is here. Pressing a person follows them, from file to file, until this user does something.
import { EditorView } from "@codemirror/view";
import type { Editor } from "../editor/editor";
import type { Visitor } from "../engine/messages";
import { avatar, button, element, fill, watcher } from "../ui/dom";
import type { Notices } from "../ui/notices";

const mostShown = 5;

export class People {
	readonly dom = element("div", { class: "people" });
	private readonly changed = watcher<(string | undefined)[]>();
	private readonly moved = watcher<Visitor | undefined>();
	private present: Visitor[] = [];
	private following: string | undefined;

	constructor(
		private readonly editor: Editor,
		private readonly notices: Notices,
	) {
		editor.listen(({ share }, request) => {
			this.present = share.people.filter((person, i) => share.people.findIndex(({ id }) => id === person.id) === i);
			this.draw();
			if (this.following && request.do === "merge") this.keepUp();
		});
		for (const name of ["keydown", "pointerdown", "wheel"]) {
			addEventListener(name, ({ target }) => target instanceof Element && target.closest(".desk, .tree") && this.follow(undefined), {
				passive: true,
			});
		}
	}

	private follow(person: Visitor | undefined): void {
		if (!person && !this.following) return;
		this.following = person?.id;
		const stop = button("Stop", () => this.follow(undefined));
		if (person) this.notices.show("following", `Following ${person.name}.`, stop);
		else this.notices.hide("following");
		this.moved(undefined);
		this.draw();
		this.keepUp();
	}

	private keepUp(): void {
		const followed = () => this.present.find(({ id }) => id === this.following);
		const file = followed()?.file;
		if (file && file !== this.editor.opened?.id) this.editor.ask({ do: "open", value: file });
		const head = followed()?.selections?.[0]?.head;
		if (head !== undefined && this.moved(followed()))
			this.editor.view.dispatch({ effects: EditorView.scrollIntoView(head, { y: "nearest", yMargin: 120 }) });
	}

	private draw(): void {
		if (!this.changed([this.following, ...this.present.flatMap(({ id, name }) => [id, name])])) return;
		const buttons = this.present.slice(0, mostShown).map((person) => {
			const [label, on] = [`Follow ${person.name}`, person.id === this.following];
			return button(avatar(person), () => this.follow(on ? undefined : person), { "aria-label": label, title: label, "aria-pressed": String(on) });
		});
		const rest = this.present.slice(mostShown).map(({ name }) => name);
		fill(this.dom, ...buttons, rest.length > 0 && element("span", { class: "quiet", title: rest.join(", ") }, `+${rest.length}`));
	}
}
