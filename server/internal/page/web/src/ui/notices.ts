import { type Child, element, fill } from "./dom";

/** Lines under the header that stay while they are true, each by its topic, and one at the bottom that goes by itself. */
export class Notices {
	readonly bars = element("div", { class: "bars", role: "status" });
	readonly toast = element("div", { class: "toast", role: "status" });
	private readonly shown = new Map<string, HTMLElement>();
	private timer = 0;

	say(words: string): void {
		fill(this.toast, element("p", {}, words));
		clearTimeout(this.timer);
		this.timer = window.setTimeout(() => fill(this.toast), 4000 + 40 * words.length);
	}

	show(topic: string, words: string, ...controls: Child[]): void {
		const bar = this.shown.get(topic) ?? this.bars.appendChild(element("div", { class: `bar bar-${topic}` }));
		this.shown.set(topic, bar);
		fill(bar, element("p", {}, words), ...controls);
	}

	hide(topic: string): void {
		this.shown.get(topic)?.remove();
		this.shown.delete(topic);
	}
}
