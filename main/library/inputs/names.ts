/** Systems mount ISO 9660 names in lower case, or leave the dot and version on them. */
const discName = (name: string): string => name.replace(/\.?(;\d+)?$/, '').toUpperCase();

/** Programs that copy a disc add an extension. */
const bareName = (name: string): string => discName(name).replace(/\.(DCM|DICOM|DIC|IMA|IMG)$/, '');

export const isDicomdirName = (name: string): boolean => bareName(name.split(/[\\/]/).at(-1)!) === 'DICOMDIR';

/** What a disc's viewer, reports and start-up files are called. */
export const isCompanionName = (name: string): boolean =>
  /\.(HTML?|CSS|JS|JSON|XML|XSL|TXT|RTF|PDF|JPE?G|PNG|GIF|BMP|ICO|SVG|EXE|DLL|JAR|SO|DYLIB|MSI|CAB|BAT|SH|INF|INI|CHM|CONFIG|MANIFEST|PROPERTIES|TTF|WOFF2?)$/.test(
    discName(name),
  );

/** From the strictest to the loosest. */
const spellings = [(name: string): string => name, discName, bareName];
/** The standard allows 8 components. */
const MAX_FILE_ID_PARTS = 64;

/** Finds File IDs among the names that a folder or an archive really has. */
export class NameFinder {
  private readonly folders = new Map<string, Map<string, string>[]>();

  constructor(private readonly namesIn: (folder: string[]) => Promise<Iterable<string>>) {}

  private async inFolder(folder: string[], wanted: string): Promise<string | undefined> {
    const key = folder.join('/');
    if (!this.folders.has(key)) {
      const names = [...(await this.namesIn(folder))];
      this.folders.set(
        key,
        spellings.map((spell) => new Map(names.map((name) => [spell(name), name]))),
      );
    }
    return this.folders
      .get(key)!
      .map((names, i) => names.get(spellings[i]!(wanted)))
      .find((name) => name !== undefined);
  }

  /** Only names that are there come back, so the result never climbs out. */
  async find(fileId: readonly string[]): Promise<string[] | undefined> {
    if (fileId.length > MAX_FILE_ID_PARTS) return undefined;
    const found: string[] = [];
    for (const [i, part] of fileId.entries()) {
      // An archive from Windows may have been unpacked with its backslashes as part of the names.
      const flat = await this.inFolder(found, fileId.slice(i).join('\\'));
      if (flat !== undefined) return [...found, flat];
      const name = await this.inFolder(found, part);
      if (name === undefined) break;
      found.push(name);
    }
    return undefined;
  }
}
