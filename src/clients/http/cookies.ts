import type { CookieJar } from 'tough-cookie';
import { ColdframeError } from '../../errors/coldframe-error.ts';

/** One actor's cookies, kept by a browser's rules. The library loads with the first cookie. */
export class Cookies {
  #jar: Promise<CookieJar> | undefined;

  /** Takes a response's Set-Cookie lines. Those that a browser would refuse are left out. */
  async receive(setCookie: string | undefined, url: URL): Promise<void> {
    for (const line of setCookie?.split('\n') ?? []) {
      (await this.#open()).setCookieSync(line, url.href, { ignoreError: true });
    }
  }

  async set(name: string, value: string, url: URL): Promise<void> {
    const isWellFormed = /^[!#-'*+.^-`|~\w-]+$/.test(name) && /^[ -:<-~]*$/.test(value);
    const line = `${name}=${value}; Path=/${/^__(Host|Secure)-/.test(name) ? '; Secure' : ''}`;
    if (isWellFormed && (await this.#open()).setCookieSync(line, url.href, { ignoreError: true })) return;
    throw new ColdframeError(
      `${JSON.stringify(name)} cannot be set as a cookie: a name is one word, and a value is ASCII with no ";".`,
    );
  }

  /** The value of the Cookie header, or an empty text. */
  async headerFor(url: URL): Promise<string> {
    return (await this.#jar)?.getCookieStringSync(url.href) ?? '';
  }

  clear(): void {
    this.#jar = undefined;
  }

  #open(): Promise<CookieJar> {
    this.#jar ??= import('tough-cookie').then(({ CookieJar }) => new CookieJar());
    return this.#jar;
  }
}
