/** A message as its reader would see it: decoded, with "\n" for line ends, and trimmed. */
export type Email = {
  /** The address in the From header. */
  readonly from: string;
  readonly fromName: string;
  readonly to: readonly string[];
  readonly cc: readonly string[];
  readonly replyTo: readonly string[];
  readonly subject: string;
  readonly text?: string;
  readonly html?: string;
  /** From the HTML's anchors and the text's URLs, each once. */
  readonly links: readonly string[];
  /** `content` is text, or else base64. */
  readonly attachments: readonly {
    readonly filename: string | null;
    readonly mediaType: string;
    readonly content: string;
  }[];
  /** Names are lower case. */
  readonly headers: Readonly<Record<string, string>>;
};

export const EMAIL_FIELDS: readonly (keyof Email)[] = [
  'from',
  'fromName',
  'to',
  'cc',
  'replyTo',
  'subject',
  'text',
  'html',
  'links',
  'attachments',
  'headers',
];
