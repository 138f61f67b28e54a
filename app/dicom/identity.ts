/** How Viewbox names itself to peers and in the files it writes. */
export const PRODUCT_NAME = 'Viewbox';
export const PRODUCT_VERSION = '0.1.0';
/** A UUID-derived root (PS3.5 B.2), which needs no registration. */
export const IMPLEMENTATION_CLASS_UID = '2.25.5608631621972275083462036899745192951';
export const IMPLEMENTATION_VERSION_NAME = `VIEWBOX_${PRODUCT_VERSION}`;
/** As PrivateInformationCreatorUID: PrivateInformation names the character set of text that declares none. */
export const CHARACTER_SET_NOTE_UID = `${IMPLEMENTATION_CLASS_UID}.1`;
