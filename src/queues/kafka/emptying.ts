import type { Admin } from '@platformatic/kafka';
import { byTopic, type Offsets, type Partition } from './partitions.ts';
import { retry } from './retry.ts';

const TOPIC_RESOURCE = 2;
const SET = 0;

/** Kafka deletes no records of a compacted topic, so its policy is widened for that moment. */
export async function deleteRecords(admin: Admin, partitions: readonly Partition[], ends: Offsets): Promise<void> {
  const topics = byTopic(partitions, ({ id, index }) => ({ partition: index, offset: ends.get(id) ?? 0n }));
  const described = await admin.describeConfigs({
    resources: topics.map(({ name }) => ({
      resourceType: TOPIC_RESOURCE,
      resourceName: name,
      configurationKeys: ['cleanup.policy'],
    })),
  });
  const compacted = described.filter(({ configs }) => configs[0]?.value === 'compact');
  const setPolicy = async (value: string): Promise<void> => {
    const configs = [{ name: 'cleanup.policy', configOperation: SET, value } as const];
    const resources = compacted.map(({ resourceType, resourceName }) => ({ resourceType, resourceName, configs }));
    if (resources.length > 0) await admin.incrementalAlterConfigs({ resources });
  };
  await setPolicy('compact,delete');
  try {
    // The broker learns of a new policy a moment after the controller has accepted it.
    await retry(compacted.length > 0 ? 100 : 1, () => admin.deleteRecords({ topics }));
  } finally {
    await setPolicy('compact');
  }
}

/** A group whose offset is before the first record would fail or skip ahead, depending on its settings. */
export async function advanceIdleGroups(admin: Admin, partitions: readonly Partition[], ends: Offsets): Promise<void> {
  const idle = [...(await admin.listGroups()).values()].filter(({ state }) => state.toUpperCase() === 'EMPTY');
  if (idle.length === 0) return;
  for (const { groupId, topics } of await admin.listConsumerGroupOffsets({ groups: idle.map(({ id }) => id) })) {
    const behind = partitions.filter(({ id, topic, index }) => {
      const committed = topics.find(({ name }) => name === topic)?.partitions.find((it) => it.partitionIndex === index);
      return committed && committed.committedOffset < (ends.get(id) ?? 0n);
    });
    const moves = byTopic(behind, ({ id, index }) => ({ partition: index, offset: ends.get(id) ?? 0n }));
    if (moves.length === 0) continue;
    await admin.alterConsumerGroupOffsets({
      groupId,
      topics: moves.map(({ name, partitions: partitionOffsets }) => ({ name, partitionOffsets })),
    });
  }
}

export async function evictMembers(admin: Admin, hasDeparted: (memberId: string) => boolean): Promise<void> {
  const groups = [...(await admin.listGroups()).keys()];
  if (groups.length === 0) return;
  for (const [groupId, group] of await admin.describeGroups({ groups })) {
    const members = [...group.members.keys()].filter(hasDeparted).map((memberId) => ({ memberId }));
    if (members.length > 0) await admin.removeMembersFromConsumerGroup({ groupId, members });
  }
}
