import type { IClientPublishOptions, IPublishPacket } from 'mqtt';

export type Retained = Map<string, IPublishPacket>;

/** What is known of a broker's retained messages. It outlives a connection. */
export interface RetainedMemory {
  /** The topics on which anything was published while we watched. No other topic's retained message is touched. */
  readonly used: Set<string>;
  original?: Retained;
  baseline: Retained;
}

/** The publishes that lead from `now` to `wanted` on these topics. An empty message clears one. */
export function corrections(
  topics: Iterable<string>,
  now: Retained,
  wanted: Retained,
): [topic: string, payload: Buffer, options: IClientPublishOptions][] {
  const bytesIn = (retained: Retained, topic: string): Buffer => Buffer.from(retained.get(topic)?.payload ?? '');
  return [...topics]
    .filter((topic) => !bytesIn(wanted, topic).equals(bytesIn(now, topic)))
    .map((topic) => {
      const { userProperties, contentType } = wanted.get(topic)?.properties ?? {};
      const properties = { ...(userProperties && { userProperties }), ...(contentType && { contentType }) };
      return [topic, bytesIn(wanted, topic), { qos: 1, retain: true, properties }];
    });
}
