import { AssertionError } from 'chai';
import type { HTMLElement } from 'node-html-parser';
import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';
import type { HeaderMap } from '../../journal/events.ts';
import {
  formatDifferences,
  nearestMatch,
  objectPattern,
  type Scope,
  showValue,
  textPattern,
} from '../../match/index.ts';
import type { Value } from '../../values/value.ts';
import { checkOptions } from '../check-options.ts';

/** Each text may hold placeholders. */
export interface ElementClaim {
  /** The element's whole text, with runs of white space read as one space. */
  readonly text?: string;
  readonly attributes?: Readonly<Record<string, string>>;
}

interface Page {
  readonly title: string;
  readonly status: number;
  readonly headers: HeaderMap;
  readonly text: string;
}

export async function checkElement(
  page: Page,
  scope: Scope,
  selector: string,
  claim: ElementClaim,
  isWanted: boolean,
): Promise<void> {
  checkOptions(claim, ['text', 'attributes']);
  const { text, attributes = {} } = claim;
  const pattern = objectPattern([
    ...(text === undefined ? [] : [['text', textPattern(squeeze(text), scope)] as const]),
    [
      'attributes',
      objectPattern(Object.entries(attributes).map(([name, value]) => [name.toLowerCase(), textPattern(value, scope)])),
    ],
  ]);
  const subject = `${page.title} (${page.status})`;
  const elements = await select(page, subject, selector);
  const nearest = nearestMatch(elements.map(describe), pattern, 'matches');
  if (!isWanted) {
    if (!nearest?.comparison.ok) return;
    throw new AssertionError(
      `${subject} has an element "${selector}": ${showValue(elements[nearest.index]?.outerHTML ?? '')}`,
    );
  }
  if (!nearest) throw new AssertionError(`${subject} has no element "${selector}".\nIts body: ${showValue(page.text)}`);
  if (!nearest.comparison.ok) {
    throw new AssertionError(
      `${subject} has no such element "${selector}". The nearest of ${elements.length} differs:\n${indent(formatDifferences(nearest.comparison))}`,
    );
  }
  scope.setAll(nearest.comparison.captures);
}

async function select({ headers, text }: Page, subject: string, selector: string): Promise<HTMLElement[]> {
  // A JSON error or an empty redirect has no element either, and must not pass for a page without it.
  if (!text.includes('<') || !/html|xml/i.test(headers['content-type'] ?? 'html')) {
    throw new AssertionError(
      `${subject} is no HTML page. Its type is ${headers['content-type'] ?? 'not given'}, and its body: ${showValue(text)}`,
    );
  }
  const { parse } = await import('node-html-parser');
  // By default the parser would not look inside <pre> and <noscript>.
  const root = parse(text, {
    parseNoneClosedTags: true,
    blockTextElements: { script: true, style: true, textarea: true },
  });
  try {
    if (selector.trim() === '') throw new Error('it is empty');
    return root.querySelectorAll(selector);
  } catch (error) {
    throw new ColdframeError(`"${selector}" is no CSS selector: ${messageOf(error)}`);
  }
}

function describe({ text, attributes }: HTMLElement): Value {
  const named = Object.entries(attributes).map(([name, value]) => [name.toLowerCase(), value]);
  return { text: squeeze(text), attributes: Object.fromEntries(named) };
}

function squeeze(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}
