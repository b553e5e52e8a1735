import { AssertionError } from 'chai';
import type { Cookies } from '../../clients/http/cookies.ts';
import { redirected, redirectTarget } from '../../clients/http/redirect.ts';
import type { Bounds, WireRequest } from '../../clients/http/transport.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { compilePattern, type Mode } from '../../match/index.ts';
import type { Service } from '../../services/service.ts';
import { startTimer } from '../../time/deadline.ts';
import { formatDuration } from '../../time/duration.ts';
import type { Actor } from '../actor.ts';
import type { Wait } from '../claim.ts';
import { destinationOf, pickService } from './destination.ts';
import { exchange, Overdue } from './exchange.ts';
import { buildRequest, type HttpRequestOptions } from './request.ts';
import { HttpResponse } from './response.ts';

const MOST_REDIRECTS = 20;

/** One actor's requests to one service. Any status is an answer: only a call that gets none throws. */
export class HttpClient {
  readonly #actor: Actor;
  readonly #cookies: Cookies;
  readonly #serviceName: string | undefined;

  /** @internal */
  constructor(actor: Actor, cookies: Cookies, serviceName: string | undefined) {
    this.#actor = actor;
    this.#cookies = cookies;
    this.#serviceName = serviceName;
    // With no name the choice waits, since a full URL makes it.
    if (serviceName !== undefined) pickService(actor.scenario.registry, serviceName);
  }

  get(path: string, options?: HttpRequestOptions): Promise<HttpResponse> {
    return this.send('GET', path, options);
  }

  post(path: string, options?: HttpRequestOptions): Promise<HttpResponse> {
    return this.send('POST', path, options);
  }

  put(path: string, options?: HttpRequestOptions): Promise<HttpResponse> {
    return this.send('PUT', path, options);
  }

  patch(path: string, options?: HttpRequestOptions): Promise<HttpResponse> {
    return this.send('PATCH', path, options);
  }

  delete(path: string, options?: HttpRequestOptions): Promise<HttpResponse> {
    return this.send('DELETE', path, options);
  }

  /** The response also becomes `scenario.response`. */
  async send(method: string, path: string, options: HttpRequestOptions = {}): Promise<HttpResponse> {
    const { scenario, headers } = this.#actor;
    const { timeouts, limits } = scenario.config.settings;
    // A request that fails must not leave an earlier response to be checked in its place.
    scenario.response = undefined;
    const { service, url } = destinationOf(scenario.registry, this.#serviceName, path);
    const request = buildRequest(method, url, headers, options);
    scenario.beginAction();

    const timeout = options.timeout ?? timeouts.request;
    const ending = new AbortController();
    const timer = startTimer(timeout, () => ending.abort(new Overdue(`timed out after ${formatDuration(timeout)}`)));
    const sources = [scenario.journal.signal, ...(options.signal ? [options.signal] : [])];
    const passOn = (): void => ending.abort(sources.find(({ aborted }) => aborted)?.reason);
    for (const source of sources) source.addEventListener('abort', passOn);
    const forget = scenario.cleanUps.unlessForgotten(() =>
      ending.abort(new ColdframeError(`${method} ${path} outlived its scenario. Is an "await" missing?`)),
    );
    try {
      options.signal?.throwIfAborted();
      const bounds = { signal: ending.signal, bodySize: limits.body_size };
      const response = await this.#follow(
        service,
        request,
        bounds,
        options.followRedirects ? MOST_REDIRECTS : undefined,
      );
      scenario.response = response;
      return response;
    } finally {
      clearTimeout(timer);
      forget();
      for (const source of sources) source.removeEventListener('abort', passOn);
    }
  }

  /** Repeats a GET until it succeeds (2xx) with such a body. */
  expectEventually(path: string, mode: Mode, expected: unknown, wait: Wait = {}): Promise<HttpResponse> {
    const { scenario } = this.#actor;
    const pattern = compilePattern(expected, scenario.variables);
    return scenario.eventually(
      async (signal) => (await this.get(path, { signal })).expectSuccess().expect(mode, pattern),
      wait,
    );
  }

  /** Gives the actor a cookie, as if the service had set it for all its paths. */
  async setCookie(name: string, value: string): Promise<void> {
    await this.#cookies.set(name, value, destinationOf(this.#actor.scenario.registry, this.#serviceName, '/').url);
  }

  /** Forgets the actor's cookies, those of every service. */
  clearCookies(): void {
    this.#cookies.clear();
  }

  async #follow(service: Service, request: WireRequest, bounds: Bounds, hopsLeft?: number): Promise<HttpResponse> {
    const { registry, variables } = this.#actor.scenario;
    const answer = await exchange(this.#actor, this.#cookies, service, request, bounds);
    const target = redirectTarget(request.url, answer);
    if (!target || hopsLeft === undefined)
      return this.#actor.scenario.claims.watchAll(new HttpResponse(request, answer, variables));
    if (hopsLeft === 0) {
      throw new AssertionError(`After ${MOST_REDIRECTS} redirects, ${request.url.pathname} still redirects.`);
    }
    if (!/^https?:$/.test(target.protocol)) throw new ColdframeError(`A redirect to ${target} cannot be followed.`);
    const next = destinationOf(registry, undefined, target.href);
    return this.#follow(next.service, redirected(request, answer.status, next.url), bounds, hopsLeft - 1);
  }
}
