import type { Admin } from '@platformatic/kafka';

export interface Partition {
  readonly topic: string;
  readonly topicId: string;
  readonly index: number;
  readonly leader: number;
  /** Stays the same for its life, and differs for a topic that was deleted and made again. */
  readonly id: string;
}

export type Offsets = Map<string, bigint>;

const READ_COMMITTED = 1;

export async function listPartitions(admin: Admin, isWanted: (topic: string) => boolean): Promise<Partition[]> {
  const names = (await admin.listTopics()).filter(isWanted);
  if (names.length === 0) return [];
  const { topics } = await admin.metadata({ topics: names, forceUpdate: true });
  return names.flatMap((topic) => {
    const { id: topicId = '', partitions = [] } = topics.get(topic) ?? {};
    return partitions.map(({ leader }, index) => ({ topic, topicId, index, leader, id: `${topicId}/${index}` }));
  });
}

/** By partition id. The end is that of what a consumer of committed messages can read. */
export async function listOffsets(
  admin: Admin,
  partitions: readonly Partition[],
  which: 'start' | 'end',
): Promise<Offsets> {
  if (partitions.length === 0) return new Map();
  const timestamp = which === 'start' ? -2n : -1n;
  const topics = byTopic(partitions, ({ index }) => ({ partitionIndex: index, timestamp }));
  const listed = await admin.listOffsets({ topics, isolationLevel: READ_COMMITTED });
  const offsets = new Map(
    listed.flatMap(({ name, partitions }) =>
      partitions.map((it) => [`${name}/${it.partitionIndex}`, it.offset] as const),
    ),
  );
  return new Map(partitions.map(({ id, topic, index }) => [id, offsets.get(`${topic}/${index}`) ?? 0n]));
}

/** In the shape that most of Kafka's requests have. */
export function byTopic<T>(
  partitions: readonly Partition[],
  each: (partition: Partition) => T,
): { name: string; partitions: T[] }[] {
  const names = [...new Set(partitions.map(({ topic }) => topic))];
  return names.map((name) => ({ name, partitions: partitions.filter(({ topic }) => topic === name).map(each) }));
}
