// What the explorer and a page on a disk say to each other: entries/frames.js asks, and send-listing.js answers.

export const FRAME_QUERY = '?for-explorer';
/** The first message. A large page then takes its time. */
export const BEGUN = 'begun';
