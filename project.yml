assets: []
