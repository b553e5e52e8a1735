import { levelWildcards, type TopicSyntax } from '../topics.ts';

const { covers, isWildcard } = levelWildcards({ separator: '.', one: '*', many: '>', manyMayBeNone: false });

export const natsSyntax: TopicSyntax = {
  isWildcard,
  // Replies and JetStream's own traffic are nobody's idea of "every subject".
  covers: (wide, narrow) => !(/^(\$|_INBOX\.)/.test(narrow) && /^[*>]/.test(wide)) && covers(wide, narrow),
  problem(filter) {
    const tokens = filter.split('.');
    if (tokens.some((token) => !/^\S+$/.test(token))) return 'a subject is words between dots, with no space';
    return tokens.slice(0, -1).includes('>') ? '">" may only come last' : undefined;
  },
};
