/**
 * An HTTP-date in epoch milliseconds (RFC 9110 section 5.6.7). `Date.parse` alone will not do: it reads "0" as
 * the year 2000, and a date without a zone as local time.
 */
export function parseHttpDate(field: string | null, now: number): number | undefined {
  const text = (field ?? '')
    .replace(/^\w{3} (\w{3}) ([ \d]\d) (\S+) (\d{4})$/, (_, month, day, time, year) => {
      return `Day, ${day.replace(' ', 0)} ${month} ${year} ${time} GMT`;
    })
    .replace(/^\w{6,9}, (\d\d)-(\w{3})-(\d\d) /, (_, day, month, year) => {
      // A two-digit year is at most 50 years ahead.
      const latest = new Date(now).getUTCFullYear() + 50;
      return `Day, ${day} ${month} ${latest - ((latest - year) % 100)} `;
    });
  const time = Date.parse(/^\w{3}, (\d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT)$/i.exec(text)?.[1] ?? '');
  return Number.isNaN(time) ? undefined : time;
}
