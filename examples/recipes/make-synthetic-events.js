// Usage: node make-synthetic-events.js GENDER_AGE_CSV FOLDER
// Writes synthetic tables in TalkingData's form for 10,000 of its devices. The link between apps and
// their owners is made up, so scores on these tables say nothing about real people.
import { readFileSync } from 'node:fs';
import { below, normal, sigmoid, uniform, writeCsv, zipf } from './synthetic.js';

const [peopleFile, folder] = process.argv.slice(2);
const people = readFileSync(peopleFile, 'utf8').trim().split('\n').slice(1, 10_001);

const categories = Array.from({ length: 60 }, (_, id) => ({ id, male: normal(), older: normal() }));
const apps = Array.from({ length: 2000 }, () => ({
  id: BigInt.asIntN(64, (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32))),
  category: categories[zipf(categories.length)],
}));

function chooseApp(gender, age) {
  for (;;) {
    const app = apps[below(apps.length)];
    const liking = app.category.male * (gender === 'M' ? 0.4 : -0.4) + (app.category.older * (age - 31)) / 10;
    if (uniform() < sigmoid(liking)) return app;
  }
}

const events = [];
const appEvents = [];
for (const person of people) {
  const [device, gender, age] = person.split(',');
  for (let left = 1 + below(9); left > 0; left--) {
    const id = events.length + 1;
    const time = new Date(Date.UTC(2016, 4, 1, 0, 0, below(7 * 86_400))).toISOString().slice(0, 19).replace('T', ' ');
    events.push([id, device, time, (100 + 20 * uniform()).toFixed(2), (22 + 18 * uniform()).toFixed(2)].join());
    for (let i = 0; i < 10; i++) appEvents.push([id, chooseApp(gender, Number(age)).id, 1, below(2)].join());
  }
}

const labels = apps.map((app) => `${app.id},${app.category.id}`);
writeCsv(`${folder}/synthetic-events.csv`, 'event_id,device_id,timestamp,longitude,latitude', events);
writeCsv(`${folder}/synthetic-app-events.csv`, 'event_id,app_id,is_installed,is_active', appEvents);
writeCsv(`${folder}/synthetic-app-labels.csv`, 'app_id,label_id', labels);
