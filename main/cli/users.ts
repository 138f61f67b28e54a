import { RequestError } from '#app/base/errors';
import { Account, AuditAction, Role, UserName } from '#app/contract/users';
import { formatPersonName } from '#app/dicom/format';
import { DONE, type ExitStatus, type Invocation } from './invocation';
import { printJson, printTable, tell } from './output';
import { newPassword } from './password';
import { understood } from './typed';

export interface UserOptions {
  role?: string;
  fullName?: string;
  password?: boolean;
}

export interface AuditOptions {
  action?: string;
  limit: number;
}

function oneOf<Name extends string>(option: string, text: string, names: readonly Name[]): Name {
  const name = names.find((one) => one === text);
  if (!name) throw new RequestError('usage', `${option} is one of ${names.join(', ')}.`);
  return name;
}

const fullNameOf = ({ fullName }: UserOptions): string | undefined =>
  fullName && understood('PatientName', fullName);

function accountOf(fields: { name: string; fullName?: string | undefined; role: string }): Account {
  const { data, error } = Account.safeParse({ ...fields, role: oneOf('--role', fields.role, Role.options) });
  if (!data) throw new RequestError('usage', `${error.issues[0]!.message}.`);
  return data;
}

export async function addUser(
  invocation: Invocation,
  name: string,
  options: UserOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const first = (await library.request('users.list', {})).length === 0;
  const role = options.role ?? (first ? 'administrator' : 'reader');
  const account = accountOf({ name, fullName: fullNameOf(options), role });
  await library.request('users.add', { account, password: await newPassword(account.name) });
  if (first) tell('From now on the window asks for a sign-in, and commands need --user.');
  if (invocation.json) printJson(account);
  return DONE;
}

export async function editUser(
  invocation: Invocation,
  name: string,
  options: UserOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const known = (await library.request('users.list', {})).find(
    (one) => one.name === UserName.safeParse(name).data,
  );
  if (!known) throw new RequestError('not-found', `There is no user named "${name}".`);
  const { role = known.role } = options;
  const account = accountOf({ name, fullName: fullNameOf(options) ?? known.fullName, role });
  const password = options.password ? await newPassword(account.name) : undefined;
  await library.request('users.change', { account, password, was: known });
  if (invocation.json) printJson(account);
  return DONE;
}

export async function removeUser(invocation: Invocation, name: string): Promise<ExitStatus> {
  await (await invocation.library()).request('users.remove', { name });
  if (invocation.json) printJson({ removed: name });
  return DONE;
}

export async function listUsers(invocation: Invocation): Promise<ExitStatus> {
  const accounts = await (await invocation.library()).request('users.list', {});
  if (invocation.json) printJson(accounts);
  else if (accounts.length === 0) tell('There are no users, so nobody has to sign in.');
  else
    printTable(
      ['Name', 'Role', 'Full name'],
      accounts.map(({ name, role, fullName }) => [name, role, formatPersonName(fullName)]),
    );
  return DONE;
}

export async function showAudit(
  invocation: Invocation,
  text: string,
  options: AuditOptions,
): Promise<ExitStatus> {
  const action =
    options.action === undefined ? undefined : oneOf('--action', options.action, AuditAction.options);
  const found = await (
    await invocation.library()
  ).request('audit.search', { text, action, limit: options.limit });
  const entries = found.map((entry) => ({ ...entry, at: new Date(entry.at).toISOString() }));
  if (invocation.json) printJson(entries);
  else
    printTable(
      ['When', 'Who', 'From', 'Action', 'Patient ID', 'Accession', 'Detail'],
      entries.map((one) => [
        one.at,
        one.user,
        one.address || one.via,
        one.action,
        one.patientId,
        one.accession,
        one.detail,
      ]),
    );
  return DONE;
}
