import { createRequire } from 'node:module';
import { distance } from 'fastest-levenshtein';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { decodeText, markedEncoding, readBytes } from '../files/read-text.ts';
import { type PluginContext, refuseRun } from './fail-run.ts';
import { checkOutlines } from './outline-columns.ts';

type Dialect = Readonly<Record<string, readonly string[]>>;

/** A feature, rule, background or scenario. */
interface Section {
  readonly description?: string;
  readonly location: { readonly line: number };
  readonly steps?: readonly unknown[];
  readonly children?: readonly { rule?: Section; background?: Section; scenario?: Section }[];
}

/** Cucumber reads feature files itself, always as UTF-8, and takes any line that it cannot place for a description. */
export function refuseMisreadFeatures(context: PluginContext): void {
  const refusing = (check: () => void): void => {
    try {
      check();
    } catch (error) {
      refuseRun(context, messageOf(error));
    }
  };
  context.on('paths:resolve', ({ sourcePaths }) => {
    for (const path of sourcePaths) refusing(() => checkFeatureBytes(readBytes(path), displayPath(path)));
  });
  context.on('message', ({ gherkinDocument: { feature, uri = '' } = {} }) => {
    if (!feature || uri.endsWith('.md')) return;
    refusing(() => checkDescriptions(feature, feature.language, uri));
    refusing(() => checkOutlines(feature.children, uri));
  });
}

export function checkFeatureBytes(bytes: Buffer, name: string): void {
  if (markedEncoding(bytes) !== 'utf-8') {
    throw new ColdframeError(`${name} is UTF-16, which Cucumber cannot read. Save the file as UTF-8.`);
  }
  const text = decodeText(bytes, name);
  const loneReturn = text.search(/\r(?!\r*\n|$)/);
  if (loneReturn < 0) return;
  throw new ColdframeError(
    `${name}:${text.slice(0, loneReturn).split('\n').length} ends in a CR alone, which Cucumber does not take for a line end. Save the file with LF or CRLF.`,
  );
}

/** Refuses a step or heading that a slip in typing has turned into prose, so that it would never run. */
export function checkDescriptions(section: Section, language: string, name: string): void {
  const lost = section.description?.trim() && lostLine(section, dialectOf(language));
  if (lost) {
    throw new ColdframeError(
      `${name}:${section.location.line}: Cucumber takes "${lost}" for part of the description, so it would not run. ` +
        'A keyword needs its exact spelling and its capital, and directly after it a plain space (a step) or a plain colon (a heading).',
    );
  }
  for (const { rule, background, scenario } of section.children ?? []) {
    checkDescriptions((rule ?? background ?? scenario) as Section, language, name);
  }
}

function lostLine({ description = '', steps }: Section, dialect: Dialect): string | undefined {
  const lines = description.split('\n').flatMap((line) => line.trim() || []);
  const words = (...kinds: string[]): string[] =>
    kinds.flatMap((kind) => dialect[kind] ?? []).filter((word) => word !== '* ');
  const stepWords = words('given', 'when', 'then', 'and', 'but');
  const plain = (line: string): string => line.replace(/\s/g, ' ');
  const startsStep = (line = ''): boolean => stepWords.some((word) => plain(line).startsWith(word));
  const mayStartStep = (line: string): boolean =>
    stepWords.some((word) => plain(line).toLowerCase().startsWith(word.toLowerCase()));
  const headings = words('scenario', 'scenarioOutline', 'background').map((word) => word.toLowerCase());
  const isHeading = (line: string): boolean =>
    headings.some((heading) => resembles(/^(.*?)\s*[:：]/.exec(plain(line))?.[1] ?? '', heading));
  // Prose may resemble a keyword too, but it seldom quotes or speaks of "I", and it ends in a full stop.
  const isMistypedStep = (line: string): boolean =>
    /"|^\S+ I /.test(line) &&
    !line.endsWith('.') &&
    words('given', 'when').some((word) => resembles(line.split(' ', 1)[0] ?? '', word.trim()));
  return lines.find((line, index) => {
    if (isHeading(line) && startsStep(lines[index + 1])) return true;
    if (steps !== undefined && index === lines.length - 1 && isMistypedStep(line)) return true;
    // Prose may well start with "when", so that counts only where no step is left.
    return steps !== undefined && (startsStep(line) || (steps.length === 0 && mayStartStep(line)));
  });
}

/** In any case, and in a word long enough to tell, with one letter wrong or two swapped. */
function resembles(written: string, keyword: string): boolean {
  const [a, b] = [written.toLowerCase(), keyword.toLowerCase()];
  const letters = (word: string): string => [...word].sort().join('');
  return distance(a, b) <= (b.length < 4 ? 0 : letters(a) === letters(b) ? 2 : 1);
}

function dialectOf(language: string): Dialect {
  // The copy that Cucumber has parsed with.
  const fromCucumber = createRequire(createRequire(import.meta.url).resolve('@cucumber/cucumber'));
  return (fromCucumber('@cucumber/gherkin') as { dialects: Record<string, Dialect> }).dialects[language] ?? {};
}
