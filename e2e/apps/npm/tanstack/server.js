import express from 'express';
import jsonServer from 'json-server';
import { serve } from '../serve.js';

function requireTitle({ method, body }, response, next) {
  if (method === 'POST' && !body.title) response.status(422).json({ message: 'A task needs a title' });
  else next();
}

serve((app) => app.use('/api', express.json(), requireTitle, jsonServer.router('db.json')));
