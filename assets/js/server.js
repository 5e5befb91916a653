// Requests to the routes in components/routes.py.
const BASE = new URL('../../_lab/', import.meta.url);

/** The server did not answer, so asking again may help. */
export class Unreachable extends Error {}

export async function post(route, body, signal) {
  let response, text;
  try {
    const headers = {'Content-Type': 'application/json'};
    response = await fetch(new URL(route, BASE), {method: 'POST', headers, body: JSON.stringify(body), signal});
    text = await response.text();
  } catch (error) {
    throw signal?.aborted ? error : new Unreachable('The server does not answer.');
  }
  if (response.ok) return JSON.parse(text);
  if (response.status > 500) throw new Unreachable('The server does not answer.');
  const explained = response.headers.get('Content-Type') === 'application/json';
  throw new Error(explained ? JSON.parse(text).error : `The server failed (status ${response.status}).`);
}

/** Names the scenario by its token if there is one, and sends it whole if the server does not know that. */
export async function postAbout(route, scenario, token, body, signal) {
  const reply = token && (await post(route, {...body, token}, signal));
  return reply && !reply.resend ? reply : post(route, {...body, scenario}, signal);
}
