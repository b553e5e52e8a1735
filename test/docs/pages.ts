import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/project.ts';

const FENCE = /^```(\w*)\n(.*?)^```$/gms;

export function parsePage(name, text) {
  const blocks = [...text.matchAll(FENCE)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    place: `${name}:${text.slice(0, index).split('\n').length}`,
  }));
  return { name, text, blocks, prose: text.replace(FENCE, '') };
}

export const readPage = (name) => parsePage(name, readFileSync(join(ROOT, name), 'utf8'));

export const pages = readdirSync(join(ROOT, 'docs'))
  .filter((file) => file.endsWith('.md'))
  .map((file) => readPage(`docs/${file}`));

export const blocksIn = (language, among = pages) =>
  among.flatMap(({ blocks }) => blocks).filter((block) => block.language === language);
