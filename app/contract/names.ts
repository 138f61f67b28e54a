import { z } from 'zod';
import { namedCharacterSet } from '../dicom/character-sets';

export const AeTitle = z
  .string()
  .trim()
  .regex(/^[\x20-\x5b\x5d-\x7e]{1,16}$/, 'An AE title is 1 to 16 ASCII characters, without a backslash');
export const Host = z
  .string()
  .trim()
  .regex(/^[\w.:%-]{1,253}$/, 'Give an IP address or a host name');
/** 0 lets the system choose a free port. */
export const Port = z.int().min(0).max(65535);
export const Uid = z.string().regex(/^\d[\d.]{0,63}$/, 'A UID is at most 64 digits and dots');
/** An absolute path, or empty for none. */
export const FilePath = z
  .string()
  .max(4096)
  .regex(/^$|^([/\\]|[a-z]:[/\\])/i, 'Give the whole path of the file');

export const seconds = (initial: number): z.ZodDefault<z.ZodNumber> =>
  z.number().positive().max(86_400).default(initial);

/** One value of a DICOM text attribute. */
export const textLine = (length: number): z.ZodString =>
  z
    .string()
    .trim()
    .max(length)
    .regex(/^[^\\\p{Cc}]*$/u, 'It may not hold a backslash or control characters');

export const isLoopback = (host: string): boolean => /^(127(\.\d{1,3}){3}|localhost|::1|\[::1\])$/.test(host);

export const CharacterSet = z
  .string()
  .max(128)
  .transform(namedCharacterSet)
  .refine(Boolean, 'It is not a character set that Viewbox reads. Write it as UTF-8, GBK or ISO_IR 144 are.');

/** The reason that a user gives for a change. */
export const Why = z.string().trim().max(1024).default('');

/** A profile's name, or empty for none. */
export const ProfileName = z.string().trim().max(64).default('');
