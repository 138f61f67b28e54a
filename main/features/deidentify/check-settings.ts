import { RequestError } from '#app/base/errors';
import { BASIC_PROFILE, isSameProfile } from '#app/contract/deidentify/profiles';
import type { Settings } from '#app/contract/settings';

/** Refuses settings in which a route or node lacks its profile, or the archive would be given copies. */
export function checkProfileUses({ deidentify, nodes, rules }: Settings): void {
  const refuse = (message: string): never => {
    throw new RequestError('usage', message);
  };
  const users = [
    ...nodes.known.map(({ alias, deidentify: profile }) => ({ who: `The node ${alias}`, profile })),
    ...rules.routes.map(({ name, deidentify: profile }) => ({ who: `The route ${name}`, profile })),
  ];
  for (const { who, profile } of users)
    if (profile && ![BASIC_PROFILE, ...deidentify.profiles].some(({ name }) => isSameProfile(name, profile)))
      refuse(`${who} de-identifies by "${profile}", and there would be no such profile.`);

  const archive = nodes.known.find(({ id }) => id === rules.archiveNode);
  if (archive?.deidentify)
    refuse(`${archive.alias} cannot both be the archive and take only de-identified copies.`);
  // With its UIDs kept, a copy there would pass for the original.
  const route = rules.routes.find((one) => one.deidentify && archive && one.nodes.includes(archive.id));
  if (route) refuse(`The route ${route.name} cannot send de-identified copies to the archive.`);
}
