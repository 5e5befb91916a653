// Requests to the routes in components/routes.py.
const BASE = new URL('../../_lab/', import.meta.url);

/** The server did not answer, so asking again may help. */
export class Unreachable extends Error {}

/** Not `fetch`, whose headers and body each wait their turn behind the display's frames during a drag. */
export function post(route, body, signal) {
  return new Promise((resolve, reject) => {
    const request = Object.assign(new XMLHttpRequest(), {responseType: 'json'});
    const abort = () => request.abort();
    request.open('POST', new URL(route, BASE));
    request.setRequestHeader('Content-Type', 'application/json');
    request.onloadend = () => {
      const {status, response} = request;
      signal?.removeEventListener('abort', abort);
      if (status === 200 && response) resolve(response);
      else if (status <= 200 || status > 500) reject(new Unreachable('The server does not answer.'));
      else reject(new Error(response?.error ?? `The server failed (status ${status}).`));
    };
    signal?.addEventListener('abort', abort);
    request.send(JSON.stringify(body));
    if (signal?.aborted) abort();
  });
}

/**
 * Names the scenario by its token if there is one, and sends it whole if the server does not know that. Asks again
 * while a long solve is pending, which also keeps that solve alive; `onPending` may abort the signal instead.
 */
export async function postAbout(route, scenario, token, body, signal, onPending) {
  for (let subject = token ? {token} : {scenario}; ; ) {
    const reply = await post(route, {...body, ...subject}, signal);
    if (reply.resend) subject = {scenario};
    else if (reply.pending) onPending?.();
    else return reply;
  }
}

/** A Dash callback that cannot reach the server fails without a word. */
export const serverAnswers = () => fetch(new URL('../healthz', BASE)).then(reply => reply.ok, () => false);
