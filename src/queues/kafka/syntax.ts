import type { TopicSyntax } from '../topics.ts';

/** Kafka has no wildcards, but its clients subscribe by pattern. Here `*` stands for any run of characters. */
export const kafkaSyntax: TopicSyntax = {
  isWildcard: (filter) => filter.includes('*'),
  covers: (wide, narrow) =>
    wide === narrow ||
    (/^[\w.*-]+$/.test(wide) && new RegExp(`^${wide.replaceAll('.', '\\.').replaceAll('*', '.*')}$`).test(narrow)),
  problem: (filter) =>
    /^[\w.*-]{1,249}$/.test(filter)
      ? undefined
      : 'a topic is letters, digits, ".", "_" and "-", and "*" is the wildcard',
};
