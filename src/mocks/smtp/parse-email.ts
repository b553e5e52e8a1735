import type { Address, Email as Mime } from 'postal-mime';
import { payloadText } from '../../values/payload.ts';
import type { Email } from './email.ts';

export async function toEmail(mime: Mime): Promise<Email> {
  const [text, html] = [mime.text, mime.html].map((body) => body?.replaceAll('\r\n', '\n').trim());
  const headers = new Map<string, string>();
  for (const { key, value } of mime.headers)
    headers.set(key, headers.has(key) ? `${headers.get(key)}, ${value}` : value);
  return {
    from: addresses(mime.from && [mime.from])[0] ?? '',
    fromName: mime.from?.name ?? '',
    to: addresses(mime.to),
    cc: addresses(mime.cc),
    replyTo: addresses(mime.replyTo),
    subject: mime.subject ?? '',
    ...(text !== undefined && { text }),
    ...(html !== undefined && { html }),
    links: [...new Set([...(await linksInHtml(html)), ...linksInText(text)])],
    attachments: mime.attachments.map(({ filename, mimeType, content }) => {
      const bytes = typeof content === 'string' ? Buffer.from(content) : Buffer.from(new Uint8Array(content));
      return { filename, mediaType: mimeType, content: payloadText({ bytes }) ?? bytes.toString('base64') };
    }),
    headers: Object.fromEntries(headers),
  };
}

function addresses(list: readonly Address[] = []): string[] {
  return list.flatMap((entry) => entry.group ?? [entry]).flatMap(({ address }) => address ?? []);
}

async function linksInHtml(html: string | undefined): Promise<string[]> {
  if (!html) return [];
  const { parse } = await import('node-html-parser');
  return parse(html, { parseNoneClosedTags: true })
    .querySelectorAll('a[href]')
    .map((anchor) => anchor.getAttribute('href')?.trim() ?? '');
}

function linksInText(text = ''): string[] {
  return (text.match(/https?:\/\/[^\s<>"]+/gi) ?? []).map((found) => {
    // The sentence's punctuation is no part of the link, but a bracket that the link itself opened is.
    const link = found.replace(/[.,;:!?']+$/, '');
    const opening = { ')': '(', ']': '[' }[link.slice(-1)];
    return opening && link.split(opening).length < link.split(link.slice(-1)).length ? link.slice(0, -1) : link;
  });
}
