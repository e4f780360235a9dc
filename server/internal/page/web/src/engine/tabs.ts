import type { Bytes } from "./messages";

type News = Bytes | "forget";
type Message = { share: string; news: News };

/** This browser's other tabs. It listens from before the store is read, so that nothing falls between the two. */
export class Tabs {
	private readonly channel = new BroadcastChannel("quire");
	private readonly early: Message[] = [];

	constructor() {
		this.channel.onmessage = ({ data }: MessageEvent<Message>) => this.early.push(data);
	}

	tell(share: string, news: News): void {
		this.channel.postMessage({ share, news } satisfies Message);
	}

	listen(share: string, hear: (news: News) => void): void {
		const take = (message: Message) => message.share === share && hear(message.news);
		this.channel.onmessage = ({ data }: MessageEvent<Message>) => take(data);
		for (const message of this.early.splice(0)) take(message);
	}
}
