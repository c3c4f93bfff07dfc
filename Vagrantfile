# `vagrant up` gives MariaDB, Redis, demo data and the API at http://127.0.0.1:5000/explore/ (account goteo:goteo).
Vagrant.configure("2") do |config|
  config.vm.box = "debian/bookworm64"
  config.vm.network "forwarded_port", guest: 5000, host: 5000, host_ip: "127.0.0.1"
  config.vm.synced_folder ".", "/vagrant", type: "rsync", rsync__exclude: ["target/"]
  %w[virtualbox libvirt].each do |provider|
    config.vm.provider provider do |machine|
      machine.cpus = 2
      machine.memory = 4096
    end
  end
  config.vm.provision "shell", inline: "/vagrant/deploy/provision.sh"
end
