// Go's linker cuts a program's data into some 90,000 segments, to leave out the zeros. One segment, zeros and all, compresses to 160 KB less.

const dataSection = 11;
const header = 8;

class Reader {
	at = 0;
	constructor(private readonly bytes: Uint8Array) {}

	get done(): boolean {
		return this.at >= this.bytes.length;
	}

	// An offset is signed, but never negative, so it reads the same.
	number(): number {
		for (let value = 0, scale = 1; ; scale *= 128) {
			const byte = this.bytes[this.at++] ?? 0;
			value += (byte & 127) * scale;
			if (byte < 128) return value;
		}
	}

	take(length: number): Uint8Array {
		this.at += length;
		return this.bytes.subarray(this.at - length, this.at);
	}
}

function encode(n: number): number[] {
	return n < 128 ? [n] : [(n % 128) + 128, ...encode(Math.floor(n / 128))];
}

function oneSegment(section: Uint8Array): Buffer {
	const reader = new Reader(section);
	const segments = Array.from({ length: reader.number() }, () => {
		const [memory, operation, offset, end] = [reader.number(), reader.number(), reader.number(), reader.number()];
		if (memory !== 0 || operation !== 0x41 || end !== 0x0b) throw new Error("a data segment is not at a constant offset");
		return { offset, data: reader.take(reader.number()) };
	});
	const memory = Buffer.alloc(segments.reduce((end, { offset, data }) => Math.max(end, offset + data.length), 0));
	for (const { offset, data } of segments) memory.set(data, offset);
	return Buffer.concat([Buffer.from([1, 0, 0x41, 0, 0x0b, ...encode(memory.length)]), memory]);
}

export function joinSegments(program: Uint8Array): Buffer {
	const reader = new Reader(program);
	const parts = [reader.take(header)];
	while (!reader.done) {
		const kind = reader.number();
		const read = reader.take(reader.number());
		const body = kind === dataSection ? oneSegment(read) : read;
		parts.push(Buffer.from([kind, ...encode(body.length)]), body);
	}
	return Buffer.concat(parts);
}
