-- A platform small enough to work every figure out on paper. All of it is invented.
INSERT INTO user (id, name, active, hide, node, created) VALUES
  ('ana', 'Ana Núñez', 1, 0, 'goteo', '2019-03-01 10:00:00'), ('bea', 'Bea', 1, 0, 'barcelona', '2020-12-31 23:30:00'),
  ('cai', 'Cai', 1, 0, 'goteo', '2021-07-05 12:00:00'), ('dan', 'Dan', 1, 1, 'goteo', '2019-01-01 00:00:00'),
  ('eva', 'Eva', 0, 0, 'goteo', '2019-01-01 00:00:00'), ('olga', 'Olga', 1, 0, 'goteo', '2018-01-01 00:00:00'),
  ('sam', 'Sam', 1, 0, NULL, '2018-01-02 00:00:00');
INSERT INTO user_lang (id, lang, name) VALUES ('ana', 'en', 'Anne');
INSERT INTO user_role (user_id, role_id) VALUES ('sam', 'superadmin');
INSERT INTO user_interest (user, interest) VALUES ('ana', 1), ('ana', 2), ('bea', 1), ('dan', 2), ('bea', 3);
INSERT INTO user_api (user_id, `key`, expiration_date) VALUES
  ('ana', 'key-of-ana', NULL), ('bea', 'key-of-bea', '2001-01-01 00:00:00'), ('eva', 'key-of-eva', NULL), ('dan', 'key-of-dan', '2999-01-01 00:00:00');
INSERT INTO user_location (id, latitude, longitude, locable) VALUES
  ('ana', 41.38879, 2.15899, 1), ('bea', 41.38879, 2.15899, 0), ('cai', 40.4168, -3.7038, 1);

INSERT INTO category (id, name, `order`, social_commitment) VALUES (1, 'Ecología', 2, 1), (2, 'Medios', 1, NULL), (3, '', 3, NULL);
INSERT INTO category_lang (id, lang, name) VALUES (1, 'en', 'Ecology');
INSERT INTO social_commitment (id, name) VALUES (1, 'Cuidar'), (2, 'Informar');
INSERT INTO social_commitment_lang (id, lang, name) VALUES (2, 'ca', 'Informar bé');
INSERT INTO sdg (id, name) VALUES (13, 'Clima'), (16, 'Paz');
INSERT INTO sdg_social_commitment (sdg_id, social_commitment_id) VALUES (13, 1), (16, 1), (16, 2);
INSERT INTO sdg_category (sdg_id, category_id) VALUES (13, 1);
INSERT INTO footprint (id, name, icon) VALUES (1, 'Verde', 'leaf.png'), (2, 'Cívica', NULL);
INSERT INTO social_commitment_footprint (footprint_id, social_commitment_id) VALUES (1, 1), (2, 2);
INSERT INTO sdg_footprint (sdg_id, footprint_id) VALUES (13, 1), (16, 2);
INSERT INTO category_footprint (footprint_id, category_id) VALUES (1, 1);
INSERT INTO license (id, name, url, `order`) VALUES ('gpl', 'GPL', 'https://example.org/gpl', 2), ('cc', 'CC', NULL, 1), ('mit', 'MIT', NULL, 3);
INSERT INTO license_lang (id, lang, name) VALUES ('gpl', 'en', 'The GPL');
INSERT INTO icon (id, name) VALUES ('thanks', 'Gracias'), ('manual', 'Manual'), ('product', 'Producto');

INSERT INTO project (id, name, subtitle, description, lang, status, owner, node, amount, mincost, maxcost, social_commitment, created, updated, published, passed, closed) VALUES
  ('huerto', 'Huerto común', 'Verdura y radio', 'Tomates secretos', 'es', 4, 'olga', 'goteo', 300, 200, 400, 1, '2020-01-01', '2020-01-10', '2020-02-01', '2020-03-12', NULL),
  ('radio', 'Ràdio', 'Ones lliures', NULL, 'ca', 6, 'ana', 'barcelona', 50, 500, 900, 2, '2020-01-01', '2020-12-01', '2021-01-15', NULL, '2021-02-24'),
  ('cine', '=Cine <b>"libre"</b> & más', NULL, NULL, 'es', 3, 'dan', 'goteo', 10, 100, NULL, NULL, '2024-05-01', '2024-05-02', '2024-06-01', NULL, NULL),
  ('draft', 'Borrador', NULL, 'Planes ocultos', 'es', 1, 'bea', 'goteo', 0, 0, 0, NULL, '2019-06-01', NULL, NULL, NULL, NULL);
INSERT INTO project_lang (id, lang, subtitle, description, pending) VALUES
  ('huerto', 'en', 'Vegetables', 'Secret tomatoes', 0), ('huerto', 'fr', 'Légumes', NULL, 1), ('radio', 'en', '', NULL, 0), ('radio', 'es', 'Ondas libres', NULL, 0);
INSERT INTO project_category (project, category) VALUES ('huerto', 1), ('radio', 1), ('RADIO', 2);
INSERT INTO project_location (id, latitude, longitude, radius, locable, city, region, country, country_code) VALUES
  ('huerto', 41.3888, 2.159, 0, 1, 'Barcelona', 'Catalunya', 'Spain', 'ES'), ('radio', 40.4168, -3.7038, 0, 1, 'Madrid', '', 'Spain', 'ES');
INSERT INTO project_image (project, image, section, url, `order`) VALUES ('huerto', 'b.png', '', '/faq', 1), ('huerto', 'a.png', '', NULL, 2), ('huerto', 'c.png', 'about', NULL, 0);
INSERT INTO reward (id, project, reward, type, icon, license, amount, units, `order`) VALUES
  (1, 'huerto', 'Gracias', 'individual', 'thanks', NULL, 15, 5, 1), (2, 'huerto', 'Guía', 'social', 'manual', 'gpl', NULL, NULL, 1),
  (3, 'huerto', 'Cesta', 'individual', 'product', NULL, 30, 0, 1), (4, 'radio', 'Disc', 'social', 'product', 'cc', 100, 0, 1),
  (5, 'draft', 'Código', 'social', 'manual', 'gpl', 0, 0, 1);
INSERT INTO reward_lang (id, lang, reward) VALUES (2, 'en', 'Guide');
INSERT INTO cost (id, project, cost, type, amount, required, `from`) VALUES (1, 'huerto', 'Agua', 'material', 200, 1, '2020-04-01'), (2, 'huerto', 'Palas', 'material', 200, 0, NULL);
INSERT INTO cost_lang (id, lang, cost) VALUES (1, 'en', 'Water');
INSERT INTO support (id, project, support, type) VALUES (1, 'huerto', 'Manos', 'task');
INSERT INTO blog (id, type, owner) VALUES (1, 'project', 'huerto'), (2, 'node', 'huerto');
INSERT INTO post (id, blog, publish) VALUES (1, 1, 1), (2, 1, 1), (3, 1, 0), (4, 2, 1);

INSERT INTO `call` (id, name, owner, status, amount, used, rest, opened) VALUES
  ('c1', 'Convocatoria huertos', 'olga', 4, 1000, 100, 900, '2020-01-05'), ('c2', 'Oculta', 'eva', 1, 7000, 0, 7000, '2020-01-01');
INSERT INTO call_lang (id, lang, name, apply, pending) VALUES ('c1', 'en', 'Garden call', 'By post', 0), ('c1', 'fr', 'Appel', NULL, 1);
INSERT INTO call_project (`call`, project) VALUES ('c1', 'huerto'), ('c1', 'draft');
INSERT INTO call_sponsor (id, `call`, name, `order`) VALUES (1, 'c1', 'Second', 2), (2, 'c1', 'First', 1);
INSERT INTO call_location (id, latitude, longitude, radius, locable) VALUES ('c1', 41.4, 2.2, 30, 1);
INSERT INTO matcher (id, name, owner, active, amount, used, crowd, projects, created) VALUES
  ('m1', 'Fondo', 'sam', 1, 500, 10, 40, 7, '2021-01-01'), ('m2', 'Cerrado', 'eva', 0, 9000, 0, 0, 0, '2021-01-01');
INSERT INTO matcher_lang (id, lang, name) VALUES ('m1', 'en', 'Fund');
INSERT INTO matcher_project (matcher_id, project_id, status) VALUES ('m1', 'radio', 'active'), ('m1', 'cine', 'rejected'), ('m2', 'huerto', 'active');
INSERT INTO matcher_user (matcher_id, user_id) VALUES ('m1', 'sam'), ('m1', 'dan');

INSERT INTO invest (id, user, project, amount, status, method, anonymous, resign, invested, `call`, matcher) VALUES
  (1, 'ana', 'huerto', 100, 3, 'paypal', 0, 0, '2020-02-02', 'c1', NULL),
  (2, 'BEA', 'Huerto', 50, 3, 'tpv', 0, 1, '2020-03-12', 'c1', NULL),
  (3, 'cai', 'huerto', 30, 3, 'tpv', 1, 0, '2020-03-20', NULL, NULL),
  (4, 'olga', 'huerto', 100, 3, 'drop', 0, 1, '2020-02-02', 'c1', NULL),
  (5, 'dan', 'huerto', 20, 3, 'cash', 0, 0, '2020-02-10', NULL, NULL),
  (6, 'bea', 'radio', 40, 4, 'paypal', 0, 0, '2021-01-20', NULL, NULL),
  (7, 'sam', 'radio', 10, 6, 'pool', 0, 1, '2021-01-21', NULL, 'm1'),
  (8, 'ana', NULL, 25, 1, 'tpv', 0, 1, '2021-06-01', NULL, NULL),
  (9, 'ana', 'cine', 10, 0, 'tpv', 0, 0, '2024-06-02', NULL, NULL),
  (10, 'bea', 'cine', 999, 2, 'tpv', 0, 0, '2024-06-03', NULL, NULL);
INSERT INTO invest_reward (invest, reward) VALUES (1, 1), (1, 3), (2, 1), (3, 3), (6, 4), (10, 1);
INSERT INTO invest_location (id, latitude, longitude, radius, locable, city, region, country, country_code) VALUES
  (1, 41.38879, 2.155, 0, 1, 'Barcelona', 'Catalunya', 'Spain', 'ES'), (2, 41.38879, 2.15899, 0, 0, 'Barcelona', 'Catalunya', 'Spain', 'ES'),
  (3, 41.38879, 2.15899, 0, 1, 'Barcelona', 'Catalunya', 'Spain', 'ES'), (6, 41.5, 2.16, 0, 1, 'Sabadell', 'Catalunya', 'Spain', 'ES');
INSERT INTO message (id, user, project, thread, blocked, private, date) VALUES
  (1, 'olga', 'huerto', NULL, 1, 0, '2020-02-03 10:00:00'), (2, 'ana', 'huerto', 1, 0, 0, '2020-02-04 10:00:00'),
  (3, 'cai', 'huerto', 1, 0, 1, '2020-02-05 10:00:00'), (4, 'bea', 'radio', NULL, 0, 0, '2021-01-31 23:00:00'),
  (5, 'dan', 'huerto', 1, 0, 0, '2020-02-06 10:00:00')
