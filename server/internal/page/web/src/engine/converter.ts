import address from "go/converter.wasm";
import type { Bytes } from "./messages";
import { start } from "./program";

export type Converted = { data: Bytes; loss: string; problem?: undefined } | { problem: string };

interface Converter {
	export(from: string, to: string, file: Bytes): Converted;
	fromHTML(html: string): Converted;
	fromPicture(data: Bytes, description: string): Converted;
}

declare const quireConverter: Converter;

let loading: Promise<void> | undefined;

/** Uses the readers and writers of other formats, which are fetched the first time. */
export async function convert(use: (converter: Converter) => Converted): Promise<Converted> {
	const forget = () => {
		loading = undefined;
	};
	try {
		loading ??= start(address, forget);
		await loading;
		return use(quireConverter);
	} catch {
		forget();
		return { problem: "the converter could not be fetched from the relay; try again when it is back" };
	}
}
