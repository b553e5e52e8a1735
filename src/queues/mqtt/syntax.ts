import { levelWildcards, type TopicSyntax } from '../topics.ts';

const { covers, isWildcard } = levelWildcards({ separator: '/', one: '+', many: '#', manyMayBeNone: true });

export const mqttSyntax: TopicSyntax = {
  isWildcard,
  // A leading wildcard never reaches the broker's own topics, such as $SYS.
  covers: (wide, narrow) => !(narrow.startsWith('$') && /^[+#]/.test(wide)) && covers(wide, narrow),
  problem(filter) {
    if (filter === '') return 'a topic may not be empty';
    const levels = filter.replace(/(^|\/)#$/, '').split('/');
    return levels.some((level) => level !== '+' && /[+#]/.test(level))
      ? '"+" stands for a whole level between slashes, and "#" for the last levels'
      : undefined;
  },
};
