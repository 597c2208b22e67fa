import express from 'express';
import jsonServer from 'json-server';
import { serve } from '../serve.js';

function requireTitle({ method, body }, response, next) {
  if (/POST|PUT/.test(method) && !body.title) response.status(422).json({ message: 'A post needs a title' });
  else next();
}

serve((app) => app.use('/api', express.json(), requireTitle, jsonServer.router('db.json')));
