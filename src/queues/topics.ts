/** How a broker spells topics and wildcards. */
export interface TopicSyntax {
  /** What is wrong with a topic or filter, to follow its name: "may not hold a space". */
  problem(filter: string): string | undefined;
  isWildcard(filter: string): boolean;
  /** Whether all that `narrow` stands for is also meant by `wide`. */
  covers(wide: string, narrow: string): boolean;
}

export interface Levels {
  readonly separator: string;
  /** Stands for one level. */
  readonly one: string;
  /** Stands for several levels. */
  readonly many: string;
  readonly manyMayBeNone: boolean;
}

/** The wildcards of MQTT, NATS and AMQP, which differ in little but their signs. */
export function levelWildcards(levels: Levels): Omit<TopicSyntax, 'problem'> {
  const { separator, one, many, manyMayBeNone } = levels;
  const covers = ([head, ...wide]: string[], narrow: string[]): boolean => {
    if (head === undefined) return narrow.length === 0;
    if (head === many) {
      if (manyMayBeNone && covers(wide, narrow)) return true;
      return narrow.some((_, index) => covers(wide, narrow.slice(index + 1)));
    }
    const [first, ...rest] = narrow;
    return first !== undefined && (head === first || (head === one && first !== many)) && covers(wide, rest);
  };
  return {
    isWildcard: (filter) => filter.split(separator).some((level) => level === one || level === many),
    covers: (wide, narrow) => wide === narrow || covers(wide.split(separator), narrow.split(separator)),
  };
}
