// RFC 6749 4.4 and RFC 7523, with the claims that Google asks of a service account.
import { generateKeyPairSync, verify } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { reply, server } from './scripted-server';

export const CLIENT = { credentials: 'client-credentials', clientId: 'viewbox', secret: 'se~cret +1' };
const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

function acceptsAssertion(assertion, audience) {
  const [header, claims, signature] = assertion.split('.');
  const { iss, aud, iat, exp, scope } = JSON.parse(Buffer.from(claims, 'base64url'));
  return (
    verify('sha256', Buffer.from(`${header}.${claims}`), publicKey, Buffer.from(signature, 'base64url')) &&
    [iss, aud, scope].join() === `a@b.example,${audience},https://www.googleapis.com/auth/cloud-healthcare` &&
    exp > Date.now() / 1000 &&
    exp - iat <= 3600
  );
}

export async function tokenServer({ basicOnly = false } = {}) {
  const valid = new Set();
  const forms = [];
  const { url, requests } = await server(async (response, request) => {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    forms.push(form);
    const basic = atob(request.headers.authorization?.slice(6) ?? '').replaceAll('+', ' ');
    const [id, secret] = basicOnly
      ? basic.split(':').map(decodeURIComponent)
      : [form.client_id, form.client_secret];
    const accepted =
      form.grant_type === 'urn:ietf:params:oauth:grant-type:jwt-bearer'
        ? acceptsAssertion(form.assertion, url)
        : form.grant_type === 'client_credentials' && id === CLIENT.clientId && secret === CLIENT.secret;
    const answer = (status, body) => reply(response, status, 'application/json', JSON.stringify(body));
    if (!accepted)
      return answer(401, { error: 'invalid_client', error_description: `Not ${basic && 'in '}${basic}` });
    valid.add(`Bearer token-${request.number}`);
    answer(200, { access_token: `token-${request.number}`, token_type: 'Bearer', expires_in: 3599 });
  });
  const keyFile = JSON.stringify({
    type: 'service_account',
    client_email: 'a@b.example',
    private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    token_uri: url,
  });
  /** For `cloud`. */
  const intercept = (response, { headers }) =>
    !valid.has(headers.authorization) && reply(response, 401, 'text/plain', `Not ${headers.authorization}`);
  return { url, requests, forms, valid, keyFile, intercept };
}
