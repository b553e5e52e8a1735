import { hostAndPort } from '../../network/address.ts';

/** A connection URL in its parts, still percent-encoded. The URL class cannot hold MongoDB's list of hosts. */
export interface ServerUrl {
  readonly scheme: string;
  /** "user:password", or empty. */
  readonly credentials: string;
  readonly hosts: string;
  /** Without its slash. */
  readonly path: string;
  /** Without its question mark. */
  readonly query: string;
}

export function parseServerUrl(text: string): ServerUrl | undefined {
  const [, scheme, credentials = '', hosts, path = '', query = ''] =
    /^([\w+]+):\/\/(?:([^/?]*)@)?([^/?@]+)(?:\/([^?@]*))?(?:\?(.*))?$/.exec(text) ?? [];
  return scheme && hosts ? { scheme, credentials, hosts, path, query } : undefined;
}

export function formatServerUrl({ scheme, credentials, hosts, path, query }: ServerUrl): string {
  return `${scheme}://${credentials && `${credentials}@`}${hosts}/${path}${query && `?${query}`}`;
}

/** For messages: no password. */
export function describeServerUrl(url: ServerUrl): string {
  return formatServerUrl({ ...url, credentials: '', query: '' });
}

export function loginOf({ credentials }: ServerUrl): { user: string; password: string } {
  const [user = '', ...rest] = credentials.split(':');
  return { user: decodeURIComponent(user), password: decodeURIComponent(rest.join(':')) };
}

export function firstHostOf({ hosts }: ServerUrl, usualPort: number): { host: string; port: number } {
  const [, bracketed, plain, port] = /^(?:\[(.*?)\]|([^:,]*))(?::(\d+))?/.exec(hosts) ?? [];
  return { host: bracketed ?? plain ?? '', port: Number(port ?? usualPort) };
}

export function atHost(url: ServerUrl, host: string, port: number): ServerUrl {
  return { ...url, hosts: hostAndPort(host, port) };
}
