// A person with a browser. What the page holds is read as they could: by copying it, or by downloading it.
import { deepEqual, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { Locator, Page } from "playwright-core";
import { eventually } from "./programs";

export class Guest {
	readonly document: Locator;

	constructor(readonly page: Page) {
		this.document = page.getByRole("textbox", { name: "Document" });
	}

	async is(state: string): Promise<void> {
		await this.page.locator(".state").getByText(state, { exact: true }).waitFor();
	}

	async sees(words: string): Promise<void> {
		await this.page.getByText(words).first().waitFor();
	}

	/** Waits for a condition in the page. Playwright's waitForFunction would poll with eval, which the page's policy forbids. */
	until(holds: () => boolean): Promise<void> {
		return eventually(async () => ok(await this.page.evaluate(holds), `still false: ${holds}`));
	}

	async press(...keys: string[]): Promise<void> {
		for (const key of keys) await this.page.keyboard.press(key);
	}

	type(words: string): Promise<void> {
		return this.page.keyboard.type(words);
	}

	click(name: string): Promise<void> {
		return this.page.getByRole("button", { name, exact: true }).click();
	}

	async choose(menu: string, entry: string): Promise<void> {
		await this.click(menu);
		await this.page.getByRole("menuitem", { name: entry, exact: true }).click();
	}

	/** Selects the first of some words after the cursor, with Find. */
	async select(words: string): Promise<void> {
		await this.document.focus();
		await this.press("Control+Home", "Control+f");
		await this.type(words);
		await this.press("Enter", "Escape");
	}

	/** Returns CodeMirror's own text. */
	text(): Promise<string> {
		type Content = HTMLElement & { cmTile: { view: { state: { doc: object } } } };
		return this.document.evaluate((content: Content) => content.cmTile.view.state.doc.toString());
	}

	async has(text: string): Promise<void> {
		await eventually(async () => deepEqual(await this.text(), text));
	}

	async download(entry = "Download"): Promise<Buffer> {
		const [download] = await Promise.all([this.page.waitForEvent("download"), this.choose("Menu", entry)]);
		await this.document.focus();
		return readFileSync(await download.path());
	}

	async paste(kinds: Record<string, string>): Promise<void> {
		await this.document.evaluate((content, kinds) => {
			const clipboardData = new DataTransfer();
			for (const [kind, data] of Object.entries(kinds)) clipboardData.setData(kind, data);
			content.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
		}, kinds);
	}
}
