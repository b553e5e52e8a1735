const XML_ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function escapeXml(text: string): string {
  return Object.entries(XML_ENTITIES).reduce((all, [name, character]) => all.replaceAll(character, `&${name};`), text);
}

/** Each entity or character reference becomes its character, and then goes through `rewrite`. */
export function unescapeXml(text: string, rewrite = (character: string): string => character): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g, (_, name?: string, code?: string) =>
    rewrite(XML_ENTITIES[name ?? ''] ?? String.fromCodePoint(Number(`0${code}`))),
  );
}

export function escapeUrl(text: string): string {
  // The trip through UTF-8 replaces a lone surrogate, on which encodeURIComponent would throw.
  return encodeURIComponent(Buffer.from(text).toString());
}

/** Characters that `keep` finds stay escaped, as does anything that is not UTF-8. */
export function unescapeUrl(text: string, keep?: RegExp): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escaped) => {
    try {
      const plain = decodeURIComponent(escaped);
      return keep ? plain.replace(keep, encodeURIComponent) : plain;
    } catch {
      return escaped;
    }
  });
}
