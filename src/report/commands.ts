import type { StoredContent, StoredEvent, StoredJournal } from './journal/format.ts';
import { fitsInWord, printfCommand, shellWord } from './shell.ts';

/** Those that the tool works out by itself. */
const OWN_HEADERS = ['host', 'content-length', 'connection', 'transfer-encoding', 'accept-encoding'];
const OWN_METADATA = /^(user-agent|content-type|te|grpc-.*|:.*)$/;

/** `id` is a scenario's "file:line". */
export function rerunCommand(id: string, journal?: Pick<StoredJournal, 'environment' | 'config'>): string {
  const variables = Object.entries({ COLDFRAME_CONFIG: journal?.config, COLDFRAME_ENV: journal?.environment });
  const settings = variables.flatMap(([name, value]) => (value ? [`${name}=${shellWord(value)} `] : []));
  return `${settings.join('')}npx cucumber-js ${shellWord(id)}`;
}

/** A call as curl or grpcurl, on one line. A body longer than `longest` is left for the reader to supply. */
export function callCommand(
  request: StoredEvent<'http-request' | 'grpc-request'>,
  journal: Pick<StoredJournal, 'events' | 'resources'>,
  longest = Number.POSITIVE_INFINITY,
): string {
  return request.kind === 'http-request' ? curl(request, longest) : grpcurl(request, journal, longest);
}

function curl({ method, url, headers, body }: StoredEvent<'http-request'>, longest: number): string {
  const { pipe, words } = curlBody(body, longest);
  const verb = method === 'HEAD' ? ['--head'] : method === 'GET' && words.length === 0 ? [] : ['-X', method];
  const lines = Object.entries(headers)
    .filter(([name]) => !OWN_HEADERS.includes(name))
    // To curl, "name:" removes a header and "name;" sends it empty.
    .map(([name, value]) => (value === '' ? `${name};` : `${name}: ${value}`));
  if (words.length > 0 && !('content-type' in headers)) lines.push('content-type:');
  const literal = [...(/[[\]{}]/.test(url) ? ['--globoff'] : []), ...(url.includes('/.') ? ['--path-as-is'] : [])];
  const command = ['curl', '-i', ...literal, ...verb, url, ...lines.flatMap((line) => ['-H', line]), ...words];
  return pipe + command.map(shellWord).join(' ');
}

function curlBody({ text, base64 = '', cutFrom }: StoredContent, longest: number): { pipe: string; words: string[] } {
  const size = (text ?? base64).length;
  if (cutFrom !== undefined || size > longest) return { pipe: '', words: ['--data-binary', '@body-too-long-to-show'] };
  if (size === 0) return { pipe: '', words: [] };
  // Unlike --data, this never takes a leading "@" for the name of a file.
  if (text !== undefined && fitsInWord(text)) return { pipe: '', words: ['--data-raw', text] };
  const bytes =
    text === undefined ? Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)) : new TextEncoder().encode(text);
  return { pipe: `${printfCommand(bytes)} | `, words: ['--data-binary', '@-'] };
}

function grpcurl(
  request: StoredEvent<'grpc-request'>,
  { events, resources }: Pick<StoredJournal, 'events' | 'resources'>,
  longest: number,
): string {
  const streamed = events.flatMap((event) =>
    event.kind === 'grpc-message' && event.request === request.seq && event.direction === 'request'
      ? event.message
      : [],
  );
  const messages = request.message ? [request.message] : streamed;
  const data = messages.map(({ text }) => text).join(' ');
  const isWhole = data.length <= longest && messages.every(({ cutFrom }) => cutFrom === undefined);
  const { protos = [], protoPaths = [] } = resources.find(({ name }) => name === request.to) ?? {};
  const folders = protos.map((path) => path.replace(/(^|\/)[^/]*$/, '') || '.');
  const words = [
    ...(request.secure ? [] : ['-plaintext']),
    ...[...new Set([...protoPaths, ...folders])].flatMap((folder) => ['-import-path', folder]),
    ...protos.flatMap((path) => ['-proto', path.replace(/^.*\//, '')]),
    ...Object.entries(request.metadata).flatMap(([name, value]) =>
      OWN_METADATA.test(name) ? [] : ['-H', `${name}: ${value}`],
    ),
    // Inside JSON, these escapes mean what the characters did.
    ...['-d', isWhole ? data.replace(/[\x7f-\x9f]/g, (each) => `\\u00${each.charCodeAt(0).toString(16)}`) : '@'],
    request.address,
    request.method,
  ];
  return `grpcurl ${words.map(shellWord).join(' ')}${isWhole ? '' : ' < message-too-long-to-show'}`;
}
