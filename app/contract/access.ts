import type { RequestName } from './requests';
import type { SettingKey, Settings } from './settings';
import type { Caller } from './transport';
import type { Role, Standing } from './users';

/** The least role that may ask once there are accounts, and whether a browser may. */
export type Rule = readonly [least: Role | 'anyone', where: 'anywhere' | 'here'];

const ANYONE: Rule = ['anyone', 'anywhere'];
const ANYONE_HERE: Rule = ['anyone', 'here'];
const READER: Rule = ['reader', 'anywhere'];
/** For what takes the station's paths, or needs the viewer. */
const READER_HERE: Rule = ['reader', 'here'];
const TECHNOLOGIST: Rule = ['technologist', 'anywhere'];
const ADMINISTRATOR: Rule = ['administrator', 'anywhere'];
const ADMINISTRATOR_HERE: Rule = ['administrator', 'here'];

/** For cancelling or removing a job that is owed. */
export const WAIVE = TECHNOLOGIST;

export const access: Record<RequestName, Rule> = {
  'users.standing': ANYONE,
  'users.signIn': ANYONE,
  'users.resume': ANYONE,
  'users.signOut': ANYONE,
  'users.changePassword': READER,
  'users.list': ADMINISTRATOR,
  'users.add': ADMINISTRATOR,
  'users.change': ADMINISTRATOR,
  'users.remove': ADMINISTRATOR,
  'audit.search': ADMINISTRATOR,
  'audit.note': READER_HERE,

  // A station goes on receiving while nobody is signed in.
  'station.listen': ANYONE_HERE,
  'station.ready': ANYONE_HERE,
  'station.status': READER,
  'notices.list': READER,
  'notices.clear': READER,
  'settings.get': READER,
  // And see `settingRule`.
  'settings.set': READER,

  'studies.search': READER,
  'studies.count': READER,
  'studies.modalities': READER,
  'studies.get': READER,
  'studies.getJson': READER,
  'studies.related': READER,
  'studies.local': READER,
  'studies.commitments': READER,
  'studies.history': READER,
  'studies.mark': READER,
  'studies.delete': TECHNOLOGIST,

  'frames.get': READER_HERE,
  'frames.thumbnail': READER,
  'objects.read': READER_HERE,
  'objects.authorship': READER_HERE,
  'objects.store': READER_HERE,
  'drafts.get': READER_HERE,
  'drafts.put': READER_HERE,

  'library.list': READER_HERE,
  'library.import': READER_HERE,
  'library.demo': READER,
  'library.check': ADMINISTRATOR,

  'deidentify.survey': READER,
  'deidentify.preview': READER,
  'deidentify.copy': READER,

  'sources.mounted': READER_HERE,
  'sources.contents': READER_HERE,
  'sources.review': READER_HERE,
  'sources.patients': READER_HERE,
  'sources.open': READER_HERE,
  'sources.list': READER,
  'sources.import': READER_HERE,
  'sources.close': READER_HERE,

  'nodes.save': ADMINISTRATOR,
  'nodes.remove': ADMINISTRATOR,
  'nodes.test': ADMINISTRATOR,
  'nodes.echo': READER,
  'nodes.find': READER,
  'nodes.preview': READER,
  'nodes.cancel': READER,

  'jobs.send': READER,
  'jobs.return': READER,
  'jobs.commit': READER,
  'copies.compare': READER,
  'copies.dismiss': TECHNOLOGIST,
  'jobs.retrieve': READER,
  'jobs.list': READER,
  'jobs.problems': READER,
  'jobs.wait': READER,
  'jobs.cancel': READER,
  'jobs.retry': READER,
  'jobs.remove': READER,
  'clashes.list': READER,
  'clashes.accept': TECHNOLOGIST,

  'film.get': READER_HERE,
  'film.keep': READER_HERE,
  'film.preview': READER_HERE,
  'film.check': READER_HERE,
  'film.print': READER_HERE,
  'film.pdf': READER_HERE,
  'printers.status': READER,

  'exams.worklist': READER,
  'exams.list': READER,
  'exams.doubts': READER,
  'exams.start': ['technologist', 'here'],
  'exams.close': ['technologist', 'here'],
  'exams.acquire': ['technologist', 'here'],
  'exams.subtract': ['technologist', 'here'],
  'reports.fetch': READER,
  'studyStatus.get': READER,
  'studyStatus.tell': TECHNOLOGIST,

  'media.drives': READER,
  'media.plan': READER,
  'media.export': READER,
  'media.jobLabels': READER,
  'media.label': READER,

  'corrections.values': READER,
  'corrections.plan': TECHNOLOGIST,
  'corrections.apply': TECHNOLOGIST,
  'corrections.readings': READER,
  'corrections.characterSet': TECHNOLOGIST,
  'corrections.reject': TECHNOLOGIST,
  'corrections.proposals': READER,
  'corrections.settle': TECHNOLOGIST,

  'rules.preview': ADMINISTRATOR,
  'rules.record': ADMINISTRATOR,
  'rules.purge': ADMINISTRATOR,
  'rules.archive': READER,
  'rules.recall': READER,
  // A study stays open while its reader is signed out.
  'rules.using': ANYONE_HERE,
  'rules.unlock': TECHNOLOGIST,
  'rules.orders': TECHNOLOGIST,
  'rules.match': TECHNOLOGIST,

  'orders.list': READER,
  'orders.performed': READER,
  'orders.candidates': TECHNOLOGIST,
  'orders.link': TECHNOLOGIST,
  'hl7.log': ADMINISTRATOR,
  'hl7.message': ADMINISTRATOR,
  'hl7.try': ADMINISTRATOR,

  'held.list': READER,
  'held.settle': TECHNOLOGIST,
  'bin.list': READER,
  'bin.restore': TECHNOLOGIST,
  'bin.erase': TECHNOLOGIST,
};

/** By key or section. Any other setting is the administrator's. */
const settingRules: Partial<Record<SettingKey | keyof Settings, Rule>> = {
  keys: READER,
  mouse: READER,
  viewer: READER,
  worklist: READER,
  'reader.keyTitles': READER,
  'reader.voiceEncoding': READER,
  // These choose where the station writes files.
  'browser.exportFolder': ADMINISTRATOR_HERE,
  'media.drives': ADMINISTRATOR_HERE,
  'rules.profiles': ADMINISTRATOR_HERE,
  // And these what it runs.
  'rules.startScript': ADMINISTRATOR_HERE,
  'rules.endScript': ADMINISTRATOR_HERE,
};

export function settingRule(key: string): Rule {
  const known = [key, key.split('.')[0]!].find((name) => Object.hasOwn(settingRules, name));
  return settingRules[known as SettingKey] ?? ADMINISTRATOR;
}

const ranks: Record<Role, number> = { reader: 1, technologist: 2, administrator: 3 };
const titles: Record<Role, string> = {
  reader: 'a reader',
  technologist: 'a technologist or an administrator',
  administrator: 'an administrator',
};

export const SIGN_IN_FIRST = 'Sign in first.';

/** Why the caller may not, or empty. A browser must always sign in. */
export function refusalOf([least, where]: Rule, { accounts, account }: Standing, via: Caller['via']): string {
  const remote = via === 'browser';
  if (remote && where === 'here') return 'This can be done only at the station itself.';
  if (least === 'anyone' || !(accounts || remote)) return '';
  if (!account) return SIGN_IN_FIRST;
  return ranks[account.role] >= ranks[least] ? '' : `Only ${titles[least]} may do this.`;
}
